from collections.abc import Mapping
from typing import Any, Protocol

from bot.messages import Reply


class DeliveryError(Exception):
    """A reply that did not go out. It is tried again, unless the failure is final."""

    def __init__(self, message: str, *, final: bool = False, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.final = final
        self.retry_after = retry_after


class Channel(Protocol):
    max_length: int

    def acknowledge(self, chat: str, details: Mapping[str, Any]) -> None:
        """Show the sender that their message is being handled. This is a courtesy, and never raises."""

    def send(self, chat: str, reply: Reply) -> None:
        """Deliver one reply, or raise DeliveryError."""
