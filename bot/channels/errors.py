"""How a channel fails. No message here holds a token."""

from django.conf import settings


class DeliveryError(Exception):
    """A reply that did not go out. It is tried again, unless the failure is final."""

    def __init__(self, message: str, *, final: bool = False, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.final = final
        self.retry_after = retry_after


class NeedsOperator(DeliveryError):
    """Nothing will go out until whoever runs the site mends a token, a permission or a bill."""


class TooFast(DeliveryError):
    """This chat was written to too often, and the channel did not say how long to wait."""


class WindowClosed(DeliveryError):
    """The person has not written for too long."""


class BotBlocked(DeliveryError):
    def __init__(self, message: str) -> None:
        super().__init__(message, final=True)


class ChatMoved(DeliveryError):
    def __init__(self, message: str, new_chat: str) -> None:
        super().__init__(message)
        self.new_chat = new_chat


class FetchError(Exception):
    """A file that did not come. Another try may bring it, unless the failure is final."""

    def __init__(self, message: str, *, final: bool = False) -> None:
        super().__init__(message)
        self.final = final


class FileTooLarge(FetchError):
    def __init__(self) -> None:
        super().__init__(f"The file is over the limit of {settings.MAX_UPLOAD_BYTES:,} bytes", final=True)
