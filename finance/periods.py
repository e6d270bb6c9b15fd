"""Days, weeks, months and pay cycles."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta

from accounts.errors import Invalid
from finance.models import Book

DAY = timedelta(days=1)
YEARS = range(1900, 2200)  # in which any date that Tally is given must fall
YEARS_RULE = f"The year must be from {YEARS[0]} to {YEARS[-1]}"


@dataclass(frozen=True)
class Period:
    """A run of days, both ends included."""

    first: date
    last: date

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last


def on_day(anchor: date, day_of_month: int, months_later: int = 0) -> date:
    """That day of the anchor's month or a later one. In a month too short for it, the last day."""
    year, month = divmod(anchor.year * 12 + anchor.month - 1 + months_later, 12)
    return date(year, month + 1, min(day_of_month, calendar.monthrange(year, month + 1)[1]))


def next_on_day(start: date, day_of_month: int) -> date:
    """The first such day from `start` on."""
    this_month = on_day(start, day_of_month)
    return this_month if this_month >= start else on_day(start, day_of_month, 1)


def week_of(day: date, week_start: int) -> Period:
    first = day - DAY * ((day.weekday() - week_start) % 7)
    return Period(first, first + 6 * DAY)


def month_of(day: date) -> Period:
    return Period(day.replace(day=1), on_day(day, 31))


def year_of(day: date) -> Period:
    return Period(date(day.year, 1, 1), date(day.year, 12, 31))


def pay_cycle_of(book: Book, day: date) -> Period:
    if book.payday:
        next_payday = next_on_day(day + DAY, book.payday)
        return Period(on_day(next_payday, book.payday, -1), next_payday - DAY)
    if not book.quincenas:
        raise Invalid("This book has no payday yet.", field="period", reason="no_payday")
    return Period(on_day(day, 1), on_day(day, 15)) if day.day <= 15 else Period(on_day(day, 16), on_day(day, 31))


def containing(book: Book, unit: str, day: date) -> Period:
    """The day, week, month, year or pay cycle that a day is in."""
    match unit:
        case "day":
            return Period(day, day)
        case "week":
            return week_of(day, book.week_start)
        case "month":
            return month_of(day)
        case "year":
            return year_of(day)
    return pay_cycle_of(book, day)
