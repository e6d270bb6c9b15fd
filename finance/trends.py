"""Spending and income as charts want them. Amounts that have no rate are left out."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from finance import totals
from finance.models import Book, Category
from finance.periods import Period, month_of, on_day
from finance.totals import Total


class MonthTotals(NamedTuple):
    month: date
    spent: Total
    earned: Total

    @property
    def spent_minor(self) -> int:
        return self.spent.amount.minor

    @property
    def earned_minor(self) -> int:
        return self.earned.amount.minor


def by_day(book: Book, period: Period) -> Counter[date]:
    spent = totals.spending_by(book, totals.in_period(book, period), "date")
    return Counter({day: total.amount.minor for (day,), total in spent.items()})


def by_category(book: Book, period: Period) -> list[tuple[Category, int]]:
    """Largest first. A child is within its parent, as the parent's budget counts it."""
    known = {category.pk: category for category in book.categories.all()}
    spent: Counter[int] = Counter()
    for (category_id,), total in totals.spending_by(book, totals.in_period(book, period), "category").items():
        spent[known[category_id].parent_id or category_id] += total.amount.minor
    return [(known[category_id], minor) for category_id, minor in spent.most_common() if minor > 0]


def by_month(book: Book, last: date, count: int) -> list[MonthTotals]:
    """Oldest first, up to the month that `last` is in."""
    found = []
    for back in range(count - 1, -1, -1):
        month = on_day(last, 1, -back)
        entries = totals.in_period(book, month_of(month))
        found.append(MonthTotals(month, totals.spending(book, entries), totals.income(book, entries)))
    return found
