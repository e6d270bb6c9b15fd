"""The dates on which a recurring entry falls."""

from collections.abc import Iterator
from datetime import date, timedelta
from fractions import Fraction
from itertools import count, takewhile

from finance.models import Frequency, Recurring
from finance.periods import Period, on_day

TIMES_A_MONTH: dict[str, Fraction] = {
    Frequency.WEEKLY: Fraction(52, 12),
    Frequency.BIWEEKLY: Fraction(26, 12),
    Frequency.SEMIMONTHLY: Fraction(2),
    Frequency.MONTHLY: Fraction(1),
    Frequency.YEARLY: Fraction(1, 12),
}


def starting(rule: Recurring, start: date) -> Iterator[date]:
    """Its dates from `start` on. Each is worked out from the rule, never from the one before, so none drifts."""
    start = max(start, rule.starts_on)
    dates = (day for day in _near(rule, start) if day >= start)
    return takewhile(lambda day: not rule.ends_on or day <= rule.ends_on, dates)


def within(rule: Recurring, period: Period) -> list[date]:
    return list(takewhile(lambda day: day <= period.last, starting(rule, period.first)))


def _near(rule: Recurring, start: date) -> Iterator[date]:
    match rule.frequency:
        case Frequency.WEEKLY | Frequency.BIWEEKLY:
            step = timedelta(weeks=1 if rule.frequency == Frequency.WEEKLY else 2)
            return (rule.starts_on + step * index for index in count((start - rule.starts_on) // step))
        case Frequency.SEMIMONTHLY:
            return (on_day(start, day, months) for months in count() for day in (15, 31))
        case Frequency.YEARLY:
            return (
                on_day(rule.starts_on, rule.day_of_month, 12 * years)
                for years in count(start.year - rule.starts_on.year)
            )
    return (on_day(start, rule.day_of_month, months) for months in count())
