"""What is different in a group: whether a message is meant for the bot, and whose each button is."""

import re
from collections.abc import Sequence

from bot.channels.telegram import api
from bot.messages import Button

_COMMAND = re.compile(r"\s*(/\w+)(?:@(\w+))?")
_CARRIER = "/tally"  # under privacy mode a bot is shown commands, and no mentions
_OWN_COMMANDS = {_CARRIER, "/start", "/help", "/balance", "/undo", "/cancel", "/bind", "/unbind", "/link", "/unlink"}
_OWNER_MARK = "@"
_MAX_DATA_BYTES = 64


def read_address(text: str) -> tuple[str, bool] | None:
    """The text without the bot's name, and whether it called on the bot. None for another bot's command."""
    if command := _COMMAND.match(text):
        name, called, rest = command[1].lower(), command[2], text[command.end() :]
        own_name = api.bot_name() if called else ""
        is_ours = called.lower() == own_name.lower() if own_name else name in _OWN_COMMANDS
        if not is_ours:
            return None
        return (rest.strip() or "/help" if name == _CARRIER else name + rest), True
    if "@" in text and (own_name := api.bot_name()):
        rest, mentions = re.subn(rf"(?<!\w)@{re.escape(own_name)}\b[,:]?", "", text, flags=re.IGNORECASE)
        if mentions:
            return rest.strip() or "/help", True
    return text, False


def owned_by(member: str, buttons: Sequence[Button]) -> list[Button]:
    """Each names its owner, since anyone in a group can press it. One with no room for that is left out."""
    marked = (Button(button.label, f"{button.data}{_OWNER_MARK}{member}") for button in buttons)
    return [button for button in marked if len(button.data.encode()) <= _MAX_DATA_BYTES]


def read_owner(data: str) -> tuple[str, str]:
    """A button's own data, and its owner."""
    own_data, _, owner = data.rpartition(_OWNER_MARK)
    return own_data, owner
