"""The refusals that Tally explains. Each has a code for programs and a message for people."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar


class TallyError(Exception):
    code: str = "EXECUTION_ERROR"
    status: ClassVar[int] = 500

    def __init__(self, message: str, **details: Any) -> None:
        super().__init__(message)
        self.message = message
        self.details = details

    def as_dict(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message, "details": self.details}

    @staticmethod
    def from_dict(stored: Mapping[str, Any]) -> "TallyError":
        """The inverse of `as_dict`, for wording an error later. It has the code, and not the class."""
        error = TallyError(stored["message"], **stored["details"])
        error.code = stored["code"]
        return error


class Invalid(TallyError):
    code = "VALIDATION_ERROR"
    status = 400

    def __init__(self, message: str, *, field: str, **details: Any) -> None:
        super().__init__(message, field=field, **details)


class TooLarge(Invalid):
    status = 413

    def __init__(self, limit: int) -> None:
        size = f"{round(limit / 2**20)} MB" if limit >= 10**6 else f"{limit:,} bytes"
        super().__init__(f"The request's body is over the limit of {size}.", field="body", limit=limit)


class NotSignedIn(TallyError):
    code = "AUTH_ERROR"
    status = 401


class Forbidden(TallyError):
    code = "AUTH_ERROR"
    status = 403


class ReadOnly(Forbidden):
    def __init__(self) -> None:
        super().__init__("This API token is read-only.", reason="read_only")


class NotFound(TallyError):
    code = "NOT_FOUND"
    status = 404


class Conflict(TallyError):
    code = "CONFLICT"
    status = 409


class RateLimited(TallyError):
    code = "RATE_LIMIT"
    status = 429

    def __init__(self, wait: float) -> None:
        seconds = max(1, math.ceil(wait))
        super().__init__(f"Too many requests. Try again in {seconds} s.", retry_after=seconds)


class Unavailable(TallyError):
    status = 503


class DatabaseFailed(Unavailable):
    code = "DB_ERROR"

    def __init__(self, message: str = "The database did not answer. Try again shortly.", **details: Any) -> None:
        super().__init__(message, **details)


class DiskFull(DatabaseFailed):
    def __init__(self) -> None:
        message = "Nothing was saved, because the database's disk is full or failing. Try again once it has room."
        super().__init__(message, reason="disk_full")
