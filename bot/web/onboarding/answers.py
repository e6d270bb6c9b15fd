"""What onboarding accepts. Forms and programs spell these things in several ways, so each has a few names."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import AliasChoices, BeforeValidator, Field, PlainValidator, StringConstraints, field_validator

from accounts.persona import Notifications, Tone
from finance import fields as f
from finance import names
from finance.fields import Arguments
from finance.models import AccountKind, CategoryType

_MOST_CATEGORIES, _MOST_WITH_CHILDREN = 50, 500

_KINDS = {
    **dict.fromkeys(["debit", "debito", "debit card", "checking", "savings", "bank account", "banco"], "bank"),
    **dict.fromkeys(["transfer", "bank transfer", "transferencia", "wallet", "prepaid", "prepago", "other"], "bank"),
    **dict.fromkeys(["credit", "credito", "credit card", "tarjeta"], "card"),
    "efectivo": "cash",
}


def _also(*spellings: str, **options: Any) -> Any:
    return Field(validation_alias=AliasChoices(*spellings), **options)


def _blank_is_absent(value: Any) -> Any:
    return None if isinstance(value, str) and not value.strip() else value


def _named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


def _number_or_text(value: Any) -> Decimal | str | None:
    """Text such as "$1.500.000" is read later, since what it means depends on the book's currency."""
    if value is None or isinstance(value, str):
        return (value or "").strip() or None
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError("Give a number, or its text")
    return Decimal(value)


def _kind(value: Any) -> Any:
    return _KINDS.get(folded := names.fold(value), folded) or None if isinstance(value, str) else value


def _upper(value: Any) -> Any:
    return value.strip().upper().replace("EXPENSE", "VARIABLE") or None if isinstance(value, str) else value


_Figure = Annotated[Decimal | str | None, PlainValidator(_number_or_text, json_schema_input_type=float | str | None)]
_Text = Annotated[f.Name | None, BeforeValidator(_blank_is_absent)]
_Unused = Annotated[Annotated[str, StringConstraints(max_length=500)] | None, Field(description="Not stored.")]


class Personality(Arguments):
    tone: Tone | None = None
    intensity: Annotated[float | None, Field(ge=0, le=1)] = None


class Expectation(Arguments):
    active: Annotated[bool, Field(description="False removes that period's overall budget.")] = True
    amount: _Figure = None
    amount_minor: f.Minor | None = None


def _bare_amount(value: Any) -> Any:
    return value if value is None or isinstance(value, dict) else {"amount": value}


_Expectation = Annotated[
    Expectation | None, BeforeValidator(_bare_amount, json_schema_input_type=Expectation | float | str | None)
]


class Expectations(Arguments):
    daily: _Expectation = None
    weekly: _Expectation = None
    monthly: _Expectation = None


class _Item(Arguments):
    name: f.Name
    icon: Annotated[_Unused, _also("icon", "emoji")] = None
    color: _Unused = None
    description: _Unused = None


class ChildAnswer(_Item):
    type: Annotated[CategoryType | None, BeforeValidator(_upper), _also("type", "category_type")] = None
    children: Annotated[list[Any] | None, Field(max_length=0, description="A child has none.")] = None


_Child = Annotated[ChildAnswer, BeforeValidator(_named, json_schema_input_type=f.Name | ChildAnswer)]


class CategoryAnswer(ChildAnswer):
    children: Annotated[list[_Child] | None, _also("children", "subcategories", max_length=_MOST_CATEGORIES)] = None


class GoalAnswer(_Item):
    target: Annotated[_Figure, _also("target", "target_amount", "targetAmount", "amount")] = None
    target_minor: Annotated[f.Minor | None, _also("target_minor", "target_amount_minor", "amount_minor")] = None
    target_date: Annotated[
        f.Day | None, BeforeValidator(_blank_is_absent), _also("target_date", "targetDate", "deadline", "date")
    ] = None
    saved: Annotated[
        _Figure, _also("saved", "progress", "progress_amount", "progressAmount", "current_amount", "currentAmount")
    ] = None
    status: _Unused = None


class PaymentMethod(_Item):
    name: Annotated[_Text, Field(description="Default: its institution, or its kind.")] = None  # type: ignore[assignment]
    kind: Annotated[
        Literal["bank", "cash", "card"] | None,
        BeforeValidator(_kind, json_schema_input_type=Literal["bank", "cash", "card", "debit", "credit"] | None),
        _also("kind", "type", "payment_type", "paymentType", description="Default: what the name suggests, or bank."),
    ] = None
    institution: Annotated[_Text, _also("institution", "bank")] = None
    last4: Annotated[_Text, _also("last4", "number_masked", description="The digits become a nickname.")] = None
    currency: Annotated[f.Currency | None, Field(description="Of `balance`, which must be in the book's.")] = None
    balance: Annotated[
        _Figure, _also("balance", "opening_balance", "openingBalance", description="For a card, what is owed.")
    ] = None
    default: Annotated[bool | None, _also("default", "is_default", "isDefault")] = None
    closing_day: f.DayOfMonth | None = None
    due_day: f.DayOfMonth | None = None

    @property
    def stated_kind(self) -> AccountKind | None:
        return AccountKind(self.kind) if self.kind else AccountKind.CARD if self.closing_day else None


_Category = Annotated[CategoryAnswer, BeforeValidator(_named, json_schema_input_type=f.Name | CategoryAnswer)]
_Goal = Annotated[GoalAnswer, BeforeValidator(_named, json_schema_input_type=f.Name | GoalAnswer)]
_Method = Annotated[PaymentMethod, BeforeValidator(_named, json_schema_input_type=f.Name | PaymentMethod)]


class Answers(Arguments):
    """Each is optional, and one left out changes nothing. Amounts are in major units."""

    notifications: Notifications | None = None
    unified_balance: Annotated[bool | None, _also("unifiedBalance", "unified_balance")] = None
    balance: Annotated[
        _Figure, _also("balance", "opening_balance", "openingBalance", description="What the default account holds.")
    ] = None
    personality: Personality | None = None
    expectations: Annotated[Expectations | None, _also("spendingExpectations", "spending_expectations")] = None
    categories: Annotated[list[_Category] | None, Field(max_length=_MOST_CATEGORIES)] = None
    goals: Annotated[list[_Goal] | None, Field(max_length=20)] = None
    payment_methods: Annotated[
        list[_Method] | None, _also("payment_method", "payment_methods", "paymentMethods", max_length=20)
    ] = None

    @field_validator("categories")
    @classmethod
    def _not_too_many(cls, categories: list[CategoryAnswer] | None) -> list[CategoryAnswer] | None:
        if sum(1 + len(each.children or ()) for each in categories or ()) > _MOST_WITH_CHILDREN:
            raise ValueError(f"Give at most {_MOST_WITH_CHILDREN} categories, children included")
        return categories


class Onboarding(Arguments):
    answers: Answers
