"""Types that the assistant's inputs share."""

from datetime import UTC, date, datetime
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import (
    AliasChoices,
    BeforeValidator,
    Field,
    PlainValidator,
    StringConstraints,
    ValidationInfo,
    WithJsonSchema,
)

from accounts.models import User

_YEARS = range(1900, 2200)


def read_moment(value: Any, user: User | None) -> date | datetime:
    """A day as it is, or a time in UTC. One with no offset is read in the user's zone. Raises ValueError."""
    try:
        is_a_day = len(value.strip()) <= len("2026-03-18")
        moment = (date if is_a_day else datetime).fromisoformat(value.strip())
    except (AttributeError, TypeError, ValueError):
        raise ValueError("Give a real date as YYYY-MM-DD, or a time as YYYY-MM-DDTHH:MM") from None
    if moment.year not in _YEARS:
        raise ValueError(f"Give a year from {_YEARS[0]} to {_YEARS[-1]}")
    if not isinstance(moment, datetime):
        return moment
    return moment.replace(tzinfo=moment.tzinfo or (ZoneInfo(user.timezone) if user else UTC)).astimezone(UTC)


def day_of(moment: date | datetime, user: User | None) -> date:
    if not isinstance(moment, datetime):
        return moment
    return (user.local_time(moment) if user else moment).date()


def also_named(*names: str, **options: Any) -> Any:
    """A field that answers to each of these names. The schema shows the first."""
    return Field(validation_alias=AliasChoices(*names), **options)


def _moment(value: Any, info: ValidationInfo) -> date | datetime:
    return read_moment(value, info.context)


def _any_day(value: Any, info: ValidationInfo) -> date:
    return day_of(read_moment(value, info.context), info.context)


AnyDay = Annotated[date, BeforeValidator(_any_day)]  # a birthday may be older than any entry
Moment = Annotated[
    date,  # or a datetime
    PlainValidator(_moment),
    WithJsonSchema({"type": "string", "description": "Local YYYY-MM-DDTHH:MM, or YYYY-MM-DD for all day."}),
]
Notes = Annotated[str, StringConstraints(max_length=2_000)]
Words = Annotated[str, StringConstraints(max_length=200)]
