"""A conversation with its right outcome, as one line of a JSONL file has it."""

import datetime
from collections.abc import Iterable
from decimal import Decimal
from importlib.resources import files
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from accounts import regions
from accounts.errors import Invalid
from finance.models import EntryType

# The kinds of the cases that Tally makes itself: from a right reading, from a good reply, and in `tally demo`.
CORRECTED, CONFIRMED, SAMPLE = "corrected", "confirmed", "demo"
FOR_A_MODEL = "for_a_model"  # a starter case that the parser leaves to a model


def _known_locale(locale: str) -> str:
    if locale not in regions.REGIONS:
        raise ValueError(f"must be one of {', '.join(regions.REGIONS)}")
    return locale


def _known_currency(code: str) -> str:
    if not regions.is_currency(code):
        raise ValueError("must be a currency's ISO code")
    return code


class ExpectedCall(BaseModel):
    name: str
    arguments: dict[str, Any] = {}


class CaseTurn(BaseModel):
    say: str
    at: datetime.datetime | None = None  # else the time of the turn before
    shows: list[Decimal] = []
    asks: bool = False
    answers: bool = False
    calls: list[ExpectedCall] | None = None  # the right reading; an empty list writes nothing

    @property
    def right_calls(self) -> list[dict[str, Any]]:
        """As a trace has its calls."""
        return [call.model_dump() for call in self.calls or ()]


class ExpectedEntry(BaseModel):
    type: EntryType
    amount: Decimal
    date: datetime.date
    currency: str | None = None
    category: list[str] | None = None  # any of these keys


class Case(BaseModel):
    id: str = ""
    kind: str = "conversation"
    locale: Annotated[str, AfterValidator(_known_locale)]
    currency: Annotated[str, AfterValidator(_known_currency)] | None = None
    now: datetime.datetime
    turns: Annotated[list[CaseTurn], Field(min_length=1)]
    ledger: list[ExpectedEntry] | None = None  # None leaves it unchecked

    @property
    def home_currency(self) -> str:
        return self.currency or regions.REGIONS[self.locale].currency

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)


def read_case(text: str | bytes) -> Case:
    try:
        case = Case.model_validate_json(text)
    except ValidationError as error:
        fault = error.errors()[0]
        field, cause = ".".join(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")
        raise Invalid(f"{field}: {cause}" if field else cause, field=field) from None
    if case.ledger is None and not any(t.shows or t.asks or t.answers or t.calls is not None for t in case.turns):
        raise Invalid("It checks nothing: give it a `ledger`, or give a turn `calls`.", field="ledger")
    return case


def read_lines(lines: Iterable[bytes]) -> list[Case]:
    cases = []
    for number, line in enumerate(lines, 1):
        if line := line.removeprefix(b"\xef\xbb\xbf").strip():
            try:
                cases.append(case := read_case(line))
            except Invalid as error:
                raise Invalid(f"Line {number}: {error.message}", field=error.details["field"]) from None
            case.id = case.id or f"line-{number}"
    return cases


def starter_set() -> list[Case]:
    """The cases that ship with Tally, so that even the first change has something to break."""
    return read_lines((files("bot.learning") / "starter.jsonl").read_bytes().splitlines())
