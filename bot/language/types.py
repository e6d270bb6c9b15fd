"""What the parser is given, and what it answers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any


@dataclass(frozen=True)
class Call:
    """A proposed tool call. Its arguments are plain JSON, so that a question can keep them in a row."""

    name: str
    arguments: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Pending:
    """The question that Tally last asked in this conversation, today."""

    calls: tuple[Call, ...]
    # "amount" or "description" completes the one call's arguments; "yes" accepts the calls as they are.
    expects: str
    expired: bool = False


@dataclass(frozen=True)
class KnownCategory:
    name: str
    key: str | None  # None for a category that the user made
    is_income: bool = False


@dataclass(frozen=True)
class RecentEntry:
    id: int
    type: str
    amount: Decimal
    currency: str
    description: str
    category: str
    day: date


@dataclass(frozen=True)
class Context:
    locale: str
    currency: str
    today: date
    categories: Sequence[KnownCategory] = ()
    pending: Pending | None = None
    # Newest first. A function, because it costs a query that a plain entry does not need.
    recent: Callable[[], Sequence[RecentEntry]] = tuple


@dataclass(frozen=True)
class Reading:
    """What a message means. With no calls, the person dropped the pending question."""

    calls: tuple[Call, ...]
    confidence: float
    rule: str  # names the rule that won, for the trace
    needs_yes: bool = False  # the calls are offered, and run only once the person agrees
    answers_pending: bool = False
