"""The one figure that a person wants first: what is left to spend, and for how many days."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from finance.models import Book, BudgetPeriod
from finance.periods import DAY, month_of
from finance.planning import recurring
from finance.planning.budgets import Status
from finance.planning.forecast import Forecast

_LONGEST_FIRST: list[str] = [BudgetPeriod.PAY_CYCLE, BudgetPeriod.MONTHLY, BudgetPeriod.WEEKLY, BudgetPeriod.DAILY]


@dataclass(frozen=True)
class Left:
    amount_minor: int  # negative when it is overspent
    through: date
    days: int  # today included
    budget: Status | None = None  # None when it comes from the bank

    @property
    def per_day_minor(self) -> int:
        return max(self.amount_minor, 0) // self.days


def left_to_spend(book: Book, today: date, statuses: Sequence[Status], forecast: Forecast | None) -> Left | None:
    """By the longest overall budget. With none, the least that the bank will hold until payday or the month's end."""
    if overall := [status for status in statuses if not status.budget.category_id]:
        main = min(overall, key=lambda status: (_LONGEST_FIRST.index(status.budget.period), status.budget.is_cap))
        return Left(main.remaining_minor, main.period.last, main.days_left, main)
    if not forecast:
        return None
    payday = recurring.next_payday(book, today + DAY)
    through = min(payday - DAY if payday else month_of(today).last, max(forecast.balances))
    lowest = min(balance for day, balance in forecast.balances.items() if day <= through)
    return Left(lowest, through, (through - today).days + 1)
