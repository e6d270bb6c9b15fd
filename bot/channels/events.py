"""What a channel reports besides messages."""

from dataclasses import dataclass

from bot.channels.errors import DeliveryError
from bot.messages import Message


@dataclass(frozen=True)
class Undelivered:
    """A reply that the channel had accepted has failed."""

    channel: str
    ref: str
    tracker: str
    error: DeliveryError


@dataclass(frozen=True)
class Blocking:
    """A person blocked or unblocked the bot."""

    channel: str
    chat: str
    is_blocked: bool


@dataclass(frozen=True)
class SenderMoved:
    """A person has a new id. The channel names who they were by their old one, or only by their old phone."""

    channel: str
    new_sender: str
    old_sender: str = ""
    old_phone: str = ""


@dataclass(frozen=True)
class GroupMoved:
    channel: str
    old_chat: str
    new_chat: str


@dataclass(frozen=True)
class GroupLeft:
    channel: str
    chat: str


Event = Message | Undelivered | Blocking | SenderMoved | GroupMoved | GroupLeft
