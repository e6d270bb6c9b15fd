"""A book as a file holds it. A row's fields are its model's, and ids count from 1 within the file."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from django.db.models import Model
from pydantic import AfterValidator, ConfigDict, Field, StringConstraints

from accounts.regions import is_currency
from accounts.text import is_storable
from finance import built_in, models, names
from finance.fields import Count, DayOfMonth, Description, Weekday
from finance.periods import YEARS, YEARS_RULE


def _rule(holds: Any, message: str) -> AfterValidator:
    def check(value: Any) -> Any:
        if not holds(value):
            raise ValueError(message)
        return value

    return AfterValidator(check)


def _is_rate(text: str) -> bool:
    return Decimal("1e-20") < Decimal(text) < 10**20


_STORABLE = _rule(is_storable, "The text holds a NUL byte")
_IN_YEARS = _rule(lambda day: day.year in YEARS, YEARS_RULE)
_Name = Annotated[str, StringConstraints(max_length=names.MAX_LENGTH), _STORABLE, _rule(names.fold, "Give a name")]
_Day = Annotated[datetime.date, _IN_YEARS]
_Moment = Annotated[datetime.datetime, _IN_YEARS, _rule(lambda moment: moment.tzinfo, "Give the time's zone")]
_Currency = Annotated[str, _rule(is_currency, "Use a currency's ISO code")]
_Signed = Annotated[int, Field(gt=-(10**17), lt=10**17)]
_Minor = Annotated[int, Field(ge=0, lt=10**17)]
_Small = Annotated[int, Field(ge=0, le=1000)]


@dataclass(slots=True, kw_only=True)
class Row:
    __pydantic_config__: ClassVar[ConfigDict] = ConfigDict(extra="forbid")


@dataclass(slots=True, kw_only=True)
class SettingsRow(Row):
    currency: _Currency
    language: Literal["es", "en"]
    default_account: int
    week_start: Weekday
    payday: DayOfMonth | None
    quincenas: bool
    instalments_in_budgets: bool


@dataclass(slots=True, kw_only=True)
class AccountRow(Row):
    id: int
    name: _Name
    kind: models.AccountKind
    nicknames: list[Annotated[str, StringConstraints(max_length=names.MAX_LENGTH), _STORABLE]] = field(
        default_factory=list
    )
    closing_day: DayOfMonth | None = None
    due_day: DayOfMonth | None = None
    is_debt: bool = False
    minimum_payment_minor: _Minor = 0
    priority: models.Priority = models.Priority.MEDIUM
    do_not_accelerate: bool = False
    interest_rate: Annotated[Decimal, Field(ge=0, le=1000, decimal_places=3)] = Decimal(0)
    removed_at: _Moment | None = None


@dataclass(slots=True, kw_only=True)
class CategoryRow(Row):
    id: int
    name: _Name
    key: Annotated[str, _rule(lambda key: not key or key in built_in.CATEGORIES, "No built-in category has this key")]
    type: models.CategoryType
    parent: int | None = None
    removed_at: _Moment | None = None


@dataclass(slots=True, kw_only=True)
class StatedBalanceRow(Row):
    account: int
    balance_minor: _Signed
    date: _Day
    created_at: _Moment


@dataclass(slots=True, kw_only=True)
class BudgetRow(Row):
    period: models.BudgetPeriod
    category: int | None
    is_cap: bool
    amount_minor: _Minor
    rollover: bool
    starts_on: _Day
    ends_on: _Day | None
    carried_minor: _Signed


@dataclass(slots=True, kw_only=True)
class GoalRow(Row):
    id: int
    name: _Name
    target_minor: _Minor
    target_date: _Day | None


@dataclass(slots=True, kw_only=True)
class GoalAdditionRow(Row):
    goal: int
    amount_minor: _Signed
    date: _Day


@dataclass(slots=True, kw_only=True)
class InstalmentPlanRow(Row):
    name: Annotated[str, StringConstraints(max_length=names.MAX_LENGTH), _STORABLE]
    account: int
    count: Count
    amount_minor: Annotated[int, Field(ge=0, lt=10**16)]
    first_due: _Day
    date: _Day
    created_at: _Moment


@dataclass(slots=True, kw_only=True)
class RecurringRow(Row):
    id: int
    name: _Name
    type: models.EntryType
    amount_minor: _Minor
    currency: _Currency
    category: int | None
    account: int
    to_account: int | None
    frequency: models.Frequency
    day_of_month: DayOfMonth
    starts_on: _Day
    ends_on: _Day | None
    auto_record: bool
    skipped: list[Annotated[str, _rule(datetime.date.fromisoformat, "Give a date")]]
    next_reminder: datetime.date | None
    removed_at: _Moment | None


@dataclass(slots=True, kw_only=True)
class RuleRow(Row):
    merchant: _Name
    category: int | None
    proposed: int | None


@dataclass(slots=True, kw_only=True)
class OwnRateRow(Row):
    base: _Currency
    quote: _Currency
    date: _Day
    rate: Annotated[
        str,
        StringConstraints(max_length=50, pattern=r"^[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?$"),
        _rule(_is_rate, "No rate is so large or so small"),
    ]


@dataclass(slots=True, kw_only=True)
class ShareRow(Row):
    account: int
    position: _Small
    parts: _Small


@dataclass(slots=True, kw_only=True)
class EntryRow(Row):
    """A field that is at its default is left out of the file."""

    date: _Day
    type: models.EntryType
    amount_minor: _Minor
    currency: _Currency
    description: Annotated[Description, _STORABLE] = ""
    category: int | None = None
    category_type: models.CategoryType | Literal[""] = ""
    account: int
    to_account: int | None = None
    value_minor: _Minor | None = None  # of a foreign amount alone
    awaits_rate: bool = False
    cost_minor: _Minor | None = None
    cost_currency: _Currency | Literal[""] = ""
    tags: Annotated[tuple[Annotated[_Name, _rule(names.words, "A tag needs a letter")], ...], Field(max_length=20)] = ()
    instalments: Count | None = None
    recurring: int | None = None
    due_on: _Day | None = None
    id: int | None = None  # of an entry that has parts
    part_of: int | None = None
    shares: Annotated[tuple[ShareRow, ...], Field(max_length=100)] = ()
    author: str = ""  # another member's name. It is not restored: nobody may write in another's name
    source: Annotated[str, StringConstraints(max_length=20), _STORABLE]
    created_at: _Moment | None = None  # missing in a row that was added to a CSV file


class Table(NamedTuple):
    row: type[Any]
    model: type[Model]
    path: str = "book"  # from the model to its book


# Each comes after those that it points to. Entries, which are many, follow them all.
TABLES = {
    "accounts": Table(AccountRow, models.Account),
    "categories": Table(CategoryRow, models.Category),
    "stated_balances": Table(StatedBalanceRow, models.StatedBalance, "account__book"),
    "budgets": Table(BudgetRow, models.Budget),
    "goals": Table(GoalRow, models.Goal),
    "goal_additions": Table(GoalAdditionRow, models.GoalAddition, "goal__book"),
    "instalment_plans": Table(InstalmentPlanRow, models.InstalmentPlan),
    "recurring": Table(RecurringRow, models.Recurring),
    "rules": Table(RuleRow, models.Rule),
    "own_rates": Table(OwnRateRow, models.OwnRate),
}

# The table that a field of this name points to.
REFERENCES = {
    **dict.fromkeys(["account", "to_account", "default_account"], "accounts"),
    **dict.fromkeys(["category", "parent", "proposed"], "categories"),
    "goal": "goals",
    "recurring": "recurring",
}


class Skipped(NamedTuple):
    line: int  # in a JSON file, the entry's place among the entries; 0 for what is not an entry
    reason: str


@dataclass
class Contents:
    """What was read from a file."""

    currency: str
    tables: dict[str, list[Any]]
    entries: list[EntryRow]
    lines: list[int]  # of each entry
    settings: SettingsRow | None = None  # a CSV file has none, and only names its accounts and categories
    preferences: dict[str, Any] = field(default_factory=dict)  # fields of the user
    skipped: list[Skipped] = field(default_factory=list)
