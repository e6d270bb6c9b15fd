"""What tools and REST resources accept. Each is declared once, for both."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AliasChoices, Field

from finance import fields as f
from finance.fields import Arguments
from finance.models import AccountKind, BudgetPeriod, CategoryType, EntryType, Frequency, Priority

Tags = Annotated[list[f.Name], Field(max_length=20)]
NamedPeriod = Literal[
    "today",
    "yesterday",
    "week",
    "last_week",
    "month",
    "last_month",
    "year",
    "last_year",
    "pay_cycle",
    "last_pay_cycle",
    "all",
]

# Entries


class Source(Arguments):
    account: Annotated[f.Name | None, Field(description="Paid from or into. A new name creates it.")] = None
    account_kind: Annotated[AccountKind | None, Field(description="Alone, the usual account of that kind.")] = None


class EntryExtras(Source):
    currency: f.Currency | None = None
    to_account: Annotated[f.Name | None, Field(description="Where a TRANSFER goes.")] = None
    to_account_kind: AccountKind | None = None
    tags: Tags | None = None
    instalments: Annotated[f.Count | None, Field(description="How many. The amount is the full price.")] = None
    cost: Annotated[f.Amount | None, Field(description="What a foreign amount cost in the book's currency.")] = None
    rate: f.ExchangeRate | None = None


class Patch(EntryExtras):
    """An entry's fields. In a change, those left out stay as they are."""

    type: EntryType | None = None
    amount: f.Amount | None = None
    amount_minor: f.Minor | None = None
    category: f.Name | None = None
    category_type: CategoryType | None = None
    description: f.Description | None = None
    date_iso: Annotated[f.Day | None, Field(validation_alias=AliasChoices("date_iso", "date"))] = None
    add_tags: Tags | None = None
    remove_tags: Tags | None = None


class Transaction(EntryExtras):
    """An entry with nothing left to guess. Only a TRANSFER has no category."""

    type: EntryType
    amount_minor: f.Minor
    category_type: CategoryType | None = None
    category: f.Name | None = None
    description: f.Description
    date_iso: f.Day


class Part(Arguments):
    category: f.Name
    amount: f.Amount


class Split(Arguments):
    parts: Annotated[list[Part], Field(min_length=1, max_length=20, description="The rest stays where it is.")]


class EntryFilter(Arguments):
    """Which entries. Give at most one of `period`, `month`, and the two dates."""

    period: NamedPeriod | None = None
    month: f.Month | None = None
    date_from: f.Day | None = None
    date_to: f.Day | None = None
    type: EntryType | None = None
    category: Annotated[f.Name | None, Field(description="With its children.")] = None
    account: f.Name | None = None
    account_kind: AccountKind | None = None
    merchant: Annotated[f.Name | None, Field(description="Words of the description.")] = None
    tag: f.Name | None = None
    author: Annotated[f.Name | None, Field(description='A member\'s name or email, or "me".')] = None

    @property
    def has_dates(self) -> bool:
        return bool(self.period or self.month or self.date_from or self.date_to)


class Selection(Arguments):
    """Up to 1,000 entries, by their ids or by a filter."""

    ids: Annotated[list[f.RowId] | None, Field(max_length=1000)] = None
    where: EntryFilter | None = None


class BulkEdit(Selection):
    patch: Patch


# People and debts


class Movement(Source):
    amount: f.Amount | None = None
    currency: f.Currency | None = None
    description: f.Description | None = None
    posted_at: Annotated[f.Day | None, Field(description="When the money moved. Default: today.")] = None


class DebtPayment(Movement):
    name: Annotated[f.Name | None, Field(description="The card, loan or person.")] = None
    kind: AccountKind | None = None


class Loan(Movement):
    person: f.Name | None = None
    direction: Literal["lent", "borrowed", "got_back"] = "lent"


class SharedBill(Movement):
    category: f.Name | None = None
    people: Annotated[int | None, Field(ge=2, le=100, description="Heads, the user included.")] = None
    owed_by: Annotated[list[f.Name], Field(max_length=20, description="Those of them who have a name.")] = []
    share: Annotated[f.Amount | None, Field(description="The user's part, when it is not an equal one.")] = None
    tags: Tags | None = None


class DebtTerms(Arguments):
    clearable = ("due_day_of_month",)

    balance_minor: Annotated[f.Minor | None, Field(description="What is owed now. A new debt needs it.")] = None
    minimum_payment_minor: f.Minor | None = None
    due_day_of_month: f.DayOfMonth | None = None
    priority: Priority | None = None
    do_not_accelerate: bool | None = None
    interest_rate: Annotated[Decimal | None, Field(ge=0, le=1000, decimal_places=3, description="Percent a year.")] = (
        None
    )


class Debt(DebtTerms):
    name: f.Name
    kind: Literal["card", "loan", "person"] | None = None


# Accounts and categories


class AccountPatch(Arguments):
    clearable = ("closing_day", "due_day")

    name: f.Name | None = None
    kind: AccountKind | None = None
    nicknames: Annotated[list[f.Name] | None, Field(max_length=20)] = None
    make_default: bool | None = None
    closing_day: f.DayOfMonth | None = None
    due_day: f.DayOfMonth | None = None
    balance_minor: Annotated[f.SignedMinor | None, Field(description="What it holds now; negative if owed.")] = None


class NewAccount(AccountPatch):
    name: f.Name
    kind: AccountKind = AccountKind.BANK


class CategoryPatch(Arguments):
    clearable = ("parent",)

    name: f.Name | None = None
    type: CategoryType | None = None
    parent: f.Name | None = None


class NewCategory(CategoryPatch):
    name: f.Name


# Plans


class BudgetPatch(Arguments):
    amount_minor: f.Minor | None = None
    rollover: Annotated[bool | None, Field(description="Add what is left of each period to the next.")] = None


class NewBudget(BudgetPatch):
    amount_minor: f.Minor
    period: Annotated[BudgetPeriod | None, Field(description="Default: that of the one it replaces, or monthly.")] = (
        None
    )
    category: Annotated[f.Name | None, Field(description="Default: all spending.")] = None


class GoalPatch(Arguments):
    clearable = ("target_date",)

    name: f.Name | None = None
    target_minor: f.Minor | None = None
    target_date: f.Day | None = None


class NewGoal(GoalPatch):
    name: f.Name


class Addition(Arguments):
    amount_minor: Annotated[f.SignedMinor, Field(description="Negative takes money out.")]


class InstalmentPlanPatch(Arguments):
    description: f.Name | None = None
    remaining: f.Count | None = None
    amount_minor: f.Minor | None = None
    account: f.Name | None = None
    first_due: Annotated[f.Day | None, Field(description="Default: the card's next due day, or in a month.")] = None


class NewInstalmentPlan(InstalmentPlanPatch):
    remaining: f.Count
    amount_minor: Annotated[f.Minor, Field(description="Each instalment.")]


class RecurringPatch(Source):
    clearable = ("ends_on",)

    description: f.Name | None = None
    amount_minor: f.Minor | None = None
    currency: f.Currency | None = None
    category: f.Name | None = None
    to_account: Annotated[f.Name | None, Field(description="Where a TRANSFER goes, or the debt that it pays.")] = None
    to_account_kind: AccountKind | None = None
    frequency: Frequency | None = None
    day_of_month: f.DayOfMonth | None = None
    weekday: f.Weekday | None = None
    starts_on: f.Day | None = None
    ends_on: f.Day | None = None
    auto_record: Annotated[bool | None, Field(description="Record it on the day, without asking.")] = None


class NewRecurring(RecurringPatch):
    description: f.Name
    type: Literal["EXPENSE", "INCOME", "TRANSFER"] = "EXPENSE"


class Purchase(Arguments):
    amount_minor: f.Minor
    date_iso: f.Day | None = None
    category: f.Name | None = None
    description: f.Description | None = None


class RulePatch(Arguments):
    merchant: f.Name | None = None
    category: f.Name | None = None
    apply_to_past: Annotated[bool, Field(description="Also refile the entries that it matches.")] = False


class NewRule(RulePatch):
    merchant: f.Name
    category: f.Name


# Books


class Preferences(Arguments):
    clearable = ("payday",)

    payday: f.DayOfMonth | None = None
    quincenas: Annotated[bool | None, Field(description="Paid twice a month, in place of a payday.")] = None
    week_start: f.Weekday | None = None
    instalments_in_budgets: Annotated[bool | None, Field(description="Count them as they fall due.")] = None
    unified_balance: Annotated[bool | None, Field(description="Show spending as one sum, not by account.")] = None
    allows_training: Annotated[bool | None, Field(description="Let their chats be used to improve the bot.")] = None


class StatedRate(Arguments):
    currency: f.Currency
    rate: f.ExchangeRate
    date_iso: f.Day | None = None


class NewCurrency(Arguments):
    currency: f.Currency
    rate: Annotated[f.ExchangeRate | None, Field(description="Of the old currency, for one unit of the new.")] = None


class Joining(Arguments):
    code: f.Name
