import re
from collections.abc import Sequence
from dataclasses import replace

from accounts.models import User
from bot.channels import web
from bot.messages import Button, Message, Reply

NAME = "terminal"

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def read_line(user: User, line: str, buttons: Sequence[Button]) -> Message:
    """A typed line. "/2" presses the second of the last reply's buttons, since "2" alone is an amount."""
    pressed = {f"/{number}": button for number, button in enumerate(buttons, 1)}.get(line)
    message = web.read_request(user, pressed.label, pressed.data) if pressed else web.read_request(user, line)
    return replace(message, channel=NAME)


def render(reply: Reply) -> str:
    choices = "  ".join(f"[/{number} {button.label}]" for number, button in enumerate(reply.buttons, 1))
    # A description is someone's text, and must not drive the terminal.
    return _CONTROL_CHARACTERS.sub("", f"{reply.text}\n{choices}".rstrip())
