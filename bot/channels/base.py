from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, ClassVar, NamedTuple

from bot.channels.errors import DeliveryError
from bot.messages import Reply


class File(NamedTuple):
    name: str
    media_type: str
    content: bytes


@dataclass(frozen=True)
class Parcel:
    """A reply with all that sending it takes, so that a channel needs neither the database nor the wording."""

    chat: str
    reply: Reply
    file: File | None = None
    details: Mapping[str, Any] = field(default_factory=dict)  # of the message that it answers, or the chat's last
    locale: str = ""
    menu_label: str = "…"  # for a channel that folds many buttons behind one
    tracker: str = ""  # comes back with a late report of failure


class Pace(NamedTuple):
    """A chat may be sent `burst` messages at once, and from then on one every `seconds`."""

    burst: int
    seconds: float


class Channel(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    max_buttons: ClassVar[int]
    max_caption: ClassVar[int] = 1024
    sends_per_second: ClassVar[int]
    window: ClassVar[timedelta | None] = None  # how long after someone's last message they may be written to

    @abstractmethod
    def is_set_up(self) -> bool: ...

    @abstractmethod
    def link_url(self, code: str) -> str | None:
        """The address that opens the bot's chat with `/start CODE` ready. None while it cannot be learned."""

    @abstractmethod
    def acknowledge(self, chat: str, details: Mapping[str, Any]) -> None:
        """Show the sender that their message is being handled. This is a courtesy, and never raises."""

    @abstractmethod
    def fetch(self, file: Mapping[str, Any]) -> bytes:
        """The bytes of a message's details["file"], or raise FetchError."""

    @abstractmethod
    def send(self, parcel: Parcel) -> str:
        """Deliver one message and give its id, which a reaction to it will name. Or raise DeliveryError."""

    @abstractmethod
    def pace(self, chat: str) -> Pace: ...

    def max_length(self, reply: Reply) -> int:
        """How much text fits in one message with this reply's buttons."""
        return 4096

    def send_template(self, parcel: Parcel) -> tuple[str, bool]:
        """Deliver outside the window. Gives the message's id, and whether all of the text went."""
        raise DeliveryError(f"{self.title} has no templates", final=True)

    def has_template(self) -> bool:
        return False
