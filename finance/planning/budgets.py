"""Budgets and the variable cap: what may be spent, and what is left."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from accounts.errors import NotFound
from finance import categories, journal, periods, totals
from finance.access import Access
from finance.inputs import BudgetPatch, NewBudget
from finance.models import Book, Budget, BudgetPeriod, CategoryType
from finance.money import Money, plan_amount
from finance.periods import DAY, Period
from finance.planning import instalments
from finance.totals import Total

_UNITS = {"daily": "day", "weekly": "week", "monthly": "month", "pay_cycle": "pay_cycle"}
_DAYS_FOR_A_PACE = 3
_DAYS_TO_SPARE = 1


@dataclass(frozen=True)
class Status:
    budget: Budget
    period: Period
    carried_minor: int
    spent: Total
    days_left: int  # today included

    @property
    def days(self) -> int:
        return (self.period.last - self.period.first).days + 1

    @property
    def days_gone(self) -> int:
        """Today included."""
        return self.days - self.days_left + 1

    @property
    def limit_minor(self) -> int:
        return self.budget.amount_minor + self.carried_minor

    @property
    def remaining_minor(self) -> int:
        return self.limit_minor - self.spent.amount.minor

    @property
    def per_day_minor(self) -> int:
        """Rounded down, so that spending it every day stays within the budget."""
        return max(self.remaining_minor, 0) // self.days_left

    @property
    def on_pace_minor(self) -> int:
        """What spending the limit evenly would have used by the end of today."""
        return self.limit_minor * self.days_gone // self.days

    @property
    def share_used(self) -> float:
        """For ranking budgets."""
        return self.spent.amount.minor / max(self.limit_minor, 1)


class _Spent(NamedTuple):
    day: date
    category_id: int | None
    category_type: str
    total: Total


def in_force(book: Book, day: date) -> list[Budget]:
    """Every budget, and the one cap that holds on that day."""
    live = [] if "budgets" in book.known_empty else list(book.budgets.live().select_related("category"))
    caps = sorted((each for each in live if each.is_cap and each.starts_on <= day), key=lambda cap: cap.starts_on)
    return [each for each in live if not each.is_cap] + [cap for cap in caps[-1:] if (cap.ends_on or day) >= day]


def covers(book: Book, budget: Budget, category_id: int | None, category_type: str) -> bool:
    if budget.is_cap:
        return category_type == CategoryType.VARIABLE
    return not budget.category_id or category_id in categories.with_children(book, budget.category_id)


def statuses(book: Book, budgets: Sequence[Budget], day: date) -> list[Status]:
    """Where each budget stands in the period that the day is in."""
    if not budgets:
        return []
    current = [_period(book, budget, day) for budget in budgets]
    rolling = [_period(book, budget, budget.starts_on) for budget in budgets if budget.rollover]
    span = Period(min(each.first for each in current + rolling), max(each.last for each in current))
    spent = _spending(book, span)
    return [_status(book, budget, period, spent, day) for budget, period in zip(budgets, current, strict=True)]


def spent_by_day(book: Book, budget: Budget, period: Period) -> Counter[date]:
    """What counts against the budget on each day, in the book's currency."""
    by_day: Counter[date] = Counter()
    for each in _spending(book, period):
        if covers(book, budget, each.category_id, each.category_type):
            by_day[each.day] += each.total.amount.minor
    return by_day


def runs_out_on(book: Book, status: Status) -> date | None:
    """The day on which it is used up, if variable spending keeps its pace and that is well before its period ends.

    Rent is paid once, and says nothing of the pace.
    """
    period, days_gone = status.period, status.days_gone
    today = period.first + DAY * (days_gone - 1)
    if status.remaining_minor <= 0 or days_gone < _DAYS_FOR_A_PACE:
        return None
    own = (each for each in _spending(book, Period(period.first, today)) if each.category_type == CategoryType.VARIABLE)
    spent = sum(
        each.total.amount.minor for each in own if covers(book, status.budget, each.category_id, each.category_type)
    )
    lasts_days = -(-status.remaining_minor * days_gone // spent) if spent > 0 else status.days_left
    return today + DAY * lasts_days if lasts_days + _DAYS_TO_SPARE < status.days_left else None


def select(book: Book, day: date, period: BudgetPeriod | None, category: str | None) -> list[Budget]:
    """The budgets that a question is about. With neither a period nor a category, all."""
    wanted = categories.require(book, category, income=False) if category else None
    return [
        budget
        for budget in in_force(book, day)
        if period in (None, budget.period) and (not wanted or budget.category_id in (wanted.pk, wanted.parent_id or 0))
    ]


def set_budget(access: Access, given: NewBudget) -> Budget:
    """Create the budget for this period and category, or change the one that there is."""
    book = access.book
    category = categories.lenient(book, given.category, income=False) if given.category else None
    same_scope = list(book.budgets.live().filter(is_cap=False, category=category))
    period = given.period or (same_scope[0].period if len(same_scope) == 1 else BudgetPeriod.MONTHLY)
    if existing := next((budget for budget in same_scope if budget.period == period), None):
        return change(access, existing, given)
    amount = plan_amount(given.amount_minor, book.currency, field="amount_minor")
    budget = Budget(book=book, period=period, category=category, amount_minor=amount, rollover=bool(given.rollover))
    budget.starts_on = periods.containing(book, _UNITS[period], access.today).first
    return journal.create(access, budget)


def change(access: Access, budget: Budget, patch: BudgetPatch) -> Budget:
    """From the current period on: the past stays as it was."""
    book = access.book
    amount = budget.amount_minor if patch.amount_minor is None else patch.amount_minor
    if budget.is_cap:
        return set_cap(access, amount, access.today.replace(day=1))
    plan_amount(amount, book.currency, field="amount_minor")
    (now,) = statuses(book, [budget], access.today)
    rollover = budget.rollover if patch.rollover is None else patch.rollover
    journal.update(access, budget, amount_minor=amount, rollover=rollover)
    return restart(access, budget, now.carried_minor * rollover)


def restart(access: Access, budget: Budget, carried_minor: int) -> Budget:
    """Fix what has rolled over so far, so that a new amount or a new calendar does not work it out again."""
    starts_on = _period(access.book, budget, access.today).first
    return journal.update(access, budget, starts_on=starts_on, carried_minor=carried_minor)


def set_cap(access: Access, amount_minor: int, month: date) -> Budget:
    book = access.book
    amount = plan_amount(amount_minor, book.currency, field="variable_cap_minor", zero=True)
    if existing := book.budgets.live().filter(is_cap=True, starts_on=month).first():
        return journal.update(access, existing, amount_minor=amount, ends_on=None)
    return journal.create(
        access, Budget(book=book, period="monthly", is_cap=True, amount_minor=amount, starts_on=month)
    )


def remove_matching(access: Access, period: BudgetPeriod | None, category: str | None) -> Budget:
    """One at a time. With no category, the overall one, or else the only one."""
    found = select(access.book, access.today, period, category)
    if len(found) > 1 and not category:
        found = [each for each in found if not each.category_id]
    if not found:
        raise NotFound("There is no such budget.", field="category" if category else "period", what="budget")
    budget = min(found, key=_likeliest_first)
    remove(access, budget)
    return budget


def remove(access: Access, budget: Budget) -> None:
    if not budget.is_cap:
        journal.remove(access, budget)
        return
    this_month = access.today.replace(day=1)
    for cap in access.book.budgets.live().filter(is_cap=True, ends_on=None):
        if cap.starts_on >= this_month:
            journal.remove(access, cap)
        else:  # earlier months keep the cap that they had
            journal.update(access, cap, ends_on=this_month - DAY)


def _likeliest_first(budget: Budget) -> tuple[bool, bool, bool]:
    """A child category's before its parent's, a budget before the cap, and a monthly one before the rest."""
    is_a_childs = bool(budget.category and budget.category.parent_id)
    return not is_a_childs, budget.is_cap, budget.period != BudgetPeriod.MONTHLY


def _period(book: Book, budget: Budget, day: date) -> Period:
    has_cycle = book.payday or book.quincenas  # a payday can be unset after its budget was made
    unit = _UNITS[budget.period]
    return periods.containing(book, unit if has_cycle or unit != "pay_cycle" else "month", day)


def _spending(book: Book, span: Period) -> list[_Spent]:
    entries, falling_due = totals.in_period(book, span), []
    if book.instalments_in_budgets:
        entries = entries.exclude(instalments.SCHEDULED)
        falling_due = [
            _Spent(each.due_on, each.category_id, each.category_type, Total(Money(each.amount_minor, book.currency)))
            for each in instalments.schedule(book)
            if each.due_on in span
        ]
    by_day = totals.spending_by(book, entries, "date", "category", "category_type")
    return [_Spent(day, category, type, total) for (day, category, type), total in by_day.items()] + falling_due


def _status(book: Book, budget: Budget, period: Period, spending: Sequence[_Spent], day: date) -> Status:
    own = [each for each in spending if covers(book, budget, each.category_id, each.category_type)]
    spent = totals.add_up(book, (each.total for each in own if each.day in period))
    carried = _carried(book, budget, period, own) if budget.rollover else 0
    return Status(budget, period, carried, spent, (period.last - day).days + 1)


def _carried(book: Book, budget: Budget, current: Period, spending: Sequence[_Spent]) -> int:
    """Only what was left rolls over, and an overspent period starts the next from its own amount."""
    by_period: dict[date, int] = {}
    for each in spending:
        first = _period(book, budget, each.day).first
        by_period[first] = by_period.get(first, 0) + each.total.amount.minor
    period = _period(book, budget, budget.starts_on)
    carried = budget.carried_minor if period.first <= current.first else 0
    while period.first < current.first:
        carried = max(0, carried + budget.amount_minor - by_period.get(period.first, 0))
        period = _period(book, budget, period.last + DAY)
    return carried
