"""A statement's password is used once, and is then in no row, transcript or trace."""

from bot.messages import Kind
from bot.models import InboundMessage
from bot.pipeline.chats import linking

EXPECTED = "statement:password"

_HIDDEN = "••••••••"


def may_hold_one(message: InboundMessage) -> bool:
    """Until a turn has looked at a text, it counts as one if a password was being waited for."""
    if "is_secret" in message.details:
        return bool(message.details["is_secret"])
    return message.kind == Kind.TEXT and (message.conversation.question or {}).get("expects") == EXPECTED


def as_shown(message: InboundMessage) -> str:
    """The text, as a transcript or a notice may have it."""
    return _HIDDEN if message.text and may_hold_one(message) else linking.without_code(message.text)
