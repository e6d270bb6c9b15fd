"""The two ways in which reading a file fails: through the file, or through the installation."""

from enum import StrEnum


class Reason(StrEnum):
    DAMAGED = "damaged"  # or not what it claims to be
    UNSUPPORTED = "unsupported"  # a real picture, in a format that cannot be opened here
    TOO_MANY_PIXELS = "too_many_pixels"
    LOCKED = "locked"
    TOO_LONG = "too_long"
    SILENCE = "silence"
    NO_RECEIPT = "no_receipt"


class Unreadable(Exception):
    """The file is at fault, so trying again will not help."""

    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason = reason


class NoEngine(Exception):
    """The operator must install an extra or, when there is a `problem`, mend it."""

    def __init__(self, extra: str, problem: str = "") -> None:
        super().__init__(extra, problem)
        self.extra = extra
        self.problem = problem

    def __str__(self) -> str:
        return self.problem or f'The extra is not installed: pip install "tally-assistant[{self.extra}]"'
