"""How money looks in JSON, alike in the REST resources and the tools."""

import datetime
from decimal import Decimal
from typing import Any, Self

from pydantic import BaseModel, Field

from finance import balances, queries, sharing
from finance.access import Access
from finance.models import (
    Account,
    Book,
    BookInvitation,
    Category,
    Entry,
    EntryChange,
    Goal,
    InstalmentPlan,
    Recurring,
    Rule,
)
from finance.money import Money
from finance.planning import budgets, goals, occurrences
from finance.planning.obligations import Flow
from finance.totals import Total


class Shape(BaseModel, defer_build=True):
    def data(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


class MoneyShape(Shape):
    amount_minor: int
    currency: str

    @classmethod
    def apart(cls, total: Total, sign: int = 1) -> list[Self]:
        return [cls(amount_minor=sign * each.minor, currency=each.currency) for each in total.unconverted]


def total_data(total: Total) -> dict[str, Any]:
    apart = [each.data() for each in MoneyShape.apart(total)]
    return {"total_minor": total.amount.minor, "currency": total.amount.currency, "unconverted": apart}


class EntryShape(Shape):
    id: int
    type: str
    amount: str = Field(description="Positive, in major units.")
    amount_minor: int
    currency: str
    value_minor: int | None = Field(description="In the book's currency. Null while no rate is known.")
    date: datetime.date
    date_iso: datetime.date
    category: str | None
    category_key: str | None
    category_type: str | None
    description: str
    account: str
    to_account: str | None
    tags: list[str]
    instalments: int | None
    recurring_id: int | None
    author_id: int | None
    source: str

    @classmethod
    def of(cls, entry: Entry) -> Self:
        category = entry.category
        return cls(
            **_columns(entry, "id type amount_minor currency value_minor date description instalments"),
            **_columns(entry, "recurring_id author_id source"),
            amount=f"{entry.amount.major:f}",
            date_iso=entry.date,
            category=_name(category),
            category_key=(category.key or None) if category else None,
            category_type=entry.category_type or None,
            account=entry.account.name,
            to_account=_name(entry.to_account),
            tags=entry.tags.split(),
        )


def entry_data(entry: Entry) -> dict[str, Any]:
    return EntryShape.of(entry).data()


class ChangeShape(Shape):
    kind: str
    user_id: int | None
    before: dict[str, Any]
    after: dict[str, Any]
    batch_id: str
    is_undo: bool
    created_at: datetime.datetime

    @classmethod
    def of(cls, change: EntryChange) -> Self:
        columns = _columns(change, "kind user_id before after created_at")
        return cls(**columns, batch_id=change.batch.hex, is_undo=bool(change.undoes_id))


class AccountShape(Shape):
    id: int
    name: str
    kind: str
    nicknames: list[str]
    is_default: bool
    closing_day: int | None
    due_day: int | None
    currency: str
    balance_minor: int = Field(description="Negative when it is owed.")
    unconverted: list[MoneyShape]
    stated_on: datetime.date | None

    @classmethod
    def of(cls, book: Book, account: Account) -> Self:
        total, stated = balances.balance(book, account), balances.last_stated(account)
        return cls(
            **_columns(account, "id name kind nicknames closing_day due_day"),
            is_default=account.pk == book.default_account_id,
            currency=book.currency,
            balance_minor=total.amount.minor,
            unconverted=MoneyShape.apart(total),
            stated_on=stated.date if stated else None,
        )


class DebtShape(Shape):
    id: int
    name: str
    kind: str
    currency: str
    balance_minor: int = Field(description="What is owed.")
    unconverted: list[MoneyShape]
    minimum_payment_minor: int
    due_day_of_month: int | None
    priority: str
    do_not_accelerate: bool
    interest_rate: Decimal = Field(description="Percent a year.")

    @classmethod
    def of(cls, book: Book, account: Account) -> Self:
        total = balances.balance(book, account)
        return cls(
            **_columns(account, "id name kind minimum_payment_minor priority do_not_accelerate"),
            currency=book.currency,
            balance_minor=-total.amount.minor,
            unconverted=MoneyShape.apart(total, -1),
            due_day_of_month=account.due_day,
            interest_rate=Decimal(f"{Decimal(account.interest_rate).normalize():f}"),
        )


class CategoryShape(Shape):
    id: int
    name: str
    key: str | None
    type: str
    parent: str | None

    @classmethod
    def of(cls, category: Category) -> Self:
        return cls(**_columns(category, "id name type"), key=category.key or None, parent=_name(category.parent))


class BudgetShape(Shape):
    id: int
    period: str
    category: str | None
    is_variable_cap: bool
    rollover: bool
    currency: str
    amount_minor: int
    carried_minor: int
    limit_minor: int = Field(description="The amount, plus what rolled over.")
    spent_minor: int
    unconverted: list[MoneyShape]
    remaining_minor: int = Field(description="Negative when it is overspent.")
    per_day_minor: int
    days_left: int
    date_from: datetime.date
    date_to: datetime.date

    @classmethod
    def of(cls, status: budgets.Status) -> Self:
        budget = status.budget
        return cls(
            **_columns(budget, "id period rollover amount_minor"),
            **_columns(status, "carried_minor limit_minor remaining_minor per_day_minor days_left"),
            category=_name(budget.category),
            is_variable_cap=budget.is_cap,
            currency=status.spent.amount.currency,
            spent_minor=status.spent.amount.minor,
            unconverted=MoneyShape.apart(status.spent),
            date_from=status.period.first,
            date_to=status.period.last,
        )


class GoalShape(Shape):
    id: int
    name: str
    currency: str
    target_minor: int = Field(description="0 for a goal that has no target yet.")
    target_date: datetime.date | None
    saved_minor: int
    remaining_minor: int
    percent: int
    per_month_minor: int | None

    @classmethod
    def of(cls, access: Access, goal: Goal) -> Self:
        progress = vars(goals.progress(goal, access.today))
        return cls(**_columns(goal, "id name target_minor target_date"), **progress, currency=access.book.currency)


class InstalmentPlanShape(Shape):
    id: int
    description: str
    account: str
    remaining: int = Field(description="How many were left when it was added.")
    amount_minor: int
    total_minor: int
    first_due: datetime.date

    @classmethod
    def of(cls, plan: InstalmentPlan) -> Self:
        return cls(
            **_columns(plan, "id amount_minor first_due"),
            remaining=plan.count,
            description=plan.name,
            account=plan.account.name,
            total_minor=plan.count * plan.amount_minor,
        )


class RecurringShape(Shape):
    id: int
    description: str
    type: str
    amount_minor: int
    currency: str
    category: str | None
    account: str
    to_account: str | None
    frequency: str
    day_of_month: int
    starts_on: datetime.date
    ends_on: datetime.date | None
    auto_record: bool
    next_date: datetime.date | None

    @classmethod
    def of(cls, rule: Recurring, today: datetime.date) -> Self:
        return cls(
            **_columns(rule, "id type amount_minor currency frequency day_of_month starts_on ends_on auto_record"),
            description=rule.name,
            category=_name(rule.category),
            account=rule.account.name,
            to_account=_name(rule.to_account),
            next_date=next(occurrences.starting(rule, today), None),
        )


class FlowShape(Shape):
    name: str
    kind: str
    amount_minor: int
    currency: str
    due_date_iso: datetime.date

    @classmethod
    def of(cls, flow: Flow, sign: int = 1) -> Self:
        money = Money(sign * flow.amount.minor, flow.amount.currency)
        return cls(
            name=flow.name, kind=flow.kind, amount_minor=money.minor, currency=money.currency, due_date_iso=flow.due_on
        )


class RuleShape(Shape):
    id: int
    merchant: str
    category: str | None

    @classmethod
    def of(cls, rule: Rule) -> Self:
        return cls(id=rule.pk, merchant=rule.merchant, category=_name(rule.category))


class MemberShape(Shape):
    id: int
    name: str
    is_owner: bool = Field(description="The member of longest standing, who can remove the others.")


class BookShape(Shape):
    id: int
    currency: str
    payday: int | None
    quincenas: bool
    week_start: int
    instalments_in_budgets: bool
    members: list[MemberShape]

    @classmethod
    def of(cls, book: Book) -> Self:
        owner_id = sharing.owner_id(book)
        members = [
            MemberShape(id=user.pk, name=queries.member_name(user), is_owner=user.pk == owner_id)
            for user in queries.members(book)
        ]
        return cls(**_columns(book, "id currency payday quincenas week_start instalments_in_budgets"), members=members)


class InvitationShape(Shape):
    code: str = Field(description="Shown only this once.")
    expires_at: datetime.datetime

    @classmethod
    def of(cls, code: str, invitation: BookInvitation) -> Self:
        return cls(code=code, expires_at=invitation.expires_at)


def _columns(row: object, names: str) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names.split()}


def _name(row: Account | Category | None) -> str | None:
    return row.name if row else None
