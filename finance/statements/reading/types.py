"""What the readers are given, and what they answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from accounts.errors import Invalid

MAX_BYTES = 20 * 1024 * 1024
MAX_ROWS = 200_000
MAX_LINES = MAX_ROWS + 1_000  # titles and totals are no rows
MAX_COLUMNS = 200
MAX_CELLS = 5_000_000
MAX_TEXT = 499

DATE_ORDERS = ("dmy", "mdy", "ymd")
DIRECTIONS = ("out", "in")


@dataclass(frozen=True)
class Answers:
    """What a person says about their file, when it does not say so itself."""

    account: str = ""
    date_order: str = ""  # one of DATE_ORDERS
    direction: str = ""  # one of DIRECTIONS: which way the positive amounts go
    year: int | None = None  # of the latest row
    currency: str = ""  # of the amounts that name none
    password: str = field(default="", repr=False)


@dataclass(frozen=True)
class Hints:
    locale: str
    currency: str
    today: date
    answers: Answers = Answers()
    remembered: Callable[[str], Answers] = lambda layout: Answers()
    is_card: bool = False  # the person named a card as the account


class Line(NamedTuple):
    number: int
    cells: list[str]


class Exact(str):
    """A cell that a workbook stores as a number, so that its point is a decimal point in any country."""

    __slots__ = ()


class Source(NamedTuple):
    """The account that a row is from, as far as the file tells."""

    last_digits: str = ""
    is_card: bool = False


class Row(NamedTuple):
    line: int
    date: date
    amount: Decimal  # money in is positive
    currency: str
    description: str
    source: Source = Source()
    instalment: tuple[int, int] | None = None  # which, of how many


class Skipped(NamedTuple):
    line: int
    reason: str
    text: str = ""


@dataclass
class Statement:
    format: str
    layout: str  # the same for every file that one bank exports in one way
    rows: list[Row] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[dict[str, Any]] = field(default_factory=list)

    def skip(self, line: int, reason: str, *cells: str) -> None:
        self.skipped.append(Skipped(line, reason, " ".join(filter(None, cells))[:120]))

    def warn(self, code: str, **details: Any) -> None:
        if all(warning["code"] != code for warning in self.warnings):
            self.warnings.append({"code": code, **details})


class Unclear(Invalid):
    """The file cannot be read without one answer: `cause` is the field of `Answers` that gives it."""

    def __init__(self, message: str, *, cause: str, options: Sequence[Any] = (), **details: Any) -> None:
        super().__init__(message, field="file", cause=cause, options=list(options), **details)
        self.cause, self.options = cause, list(options)


_REFUSALS = {
    "empty": "The file is empty.",
    "too_large": f"The file is over the limit of {MAX_BYTES // 2**20} MB.",
    "too_many_rows": f"The file has more than {MAX_ROWS:,} rows. Export a shorter period.",
    "too_many_pages": "The PDF has more than 1,000 pages. Export a shorter period.",
    "too_many_cells": "The file has far more columns or cells than a statement has.",
    "unpacks_too_large": "The file unpacks to far more than a statement holds.",
    "xml_entities": "The file declares XML entities, which no statement needs.",
    "scanned": "The PDF is a scan, with no text in it. Download the statement from the bank as CSV, Excel or PDF.",
    "locked_workbook": "The workbook has a password. Save a copy without it.",
    "damaged": "The file is damaged or cut short. Download it again.",
    "not_a_statement": "The file is no bank statement: it has no table of dates and amounts.",
    "no_movements": "The statement has no movements that can be read.",
    "wrong_currency": "The amounts have decimals, which your currency has not. Say which currency they are in.",
}


class Unreadable(Invalid):
    """No answer to a question would make the file readable."""

    cause = "format"

    def __init__(self, reason: str, **details: Any) -> None:
        super().__init__(_REFUSALS[reason], field="file", cause=self.cause, reason=reason, **details)
        self.reason = reason
