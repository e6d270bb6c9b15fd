"""Lengths of time."""

from calendar import monthrange
from datetime import date

# As the vocabulary's `days_long` tables count them.
DAY, WEEK, MONTH, YEAR = 1, 7, 30, 365
YEARS = range(1900, 2200)  # those that the ledger takes


def add_months(day: date, months: int) -> date:
    """The same day of that month, or its last if it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def end_of_month(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])
