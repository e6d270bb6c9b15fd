"""Which rate serves a day."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from finance.models import Book, DailyRate
from finance.money import Money

_STALE_AFTER = timedelta(days=7)


class DayRate(NamedTuple):
    rate: Decimal
    date: date
    is_own: bool


class RateTable:
    """One pair's rates over a run of days: the book's own, and the daily ones."""

    def __init__(self, book: Book, base: str, quote: str, first: date, last: date) -> None:
        own = book.own_rates.live().filter(Q(base=base, quote=quote) | Q(base=quote, quote=base)).order_by("pk")
        daily = DailyRate.objects.filter(base=base, quote=quote, date__range=(first - _STALE_AFTER, last))
        self._own = {row.date: Decimal(row.rate) if row.base == base else 1 / Decimal(row.rate) for row in own}
        self._daily = {row.date: Decimal(row.rate) for row in daily}

    def on(self, day: date) -> DayRate | None:
        """That day's own rate, or its daily one. Failing both, the newest before it, or the book's first after."""
        earlier = [DayRate(rate, known, True) for known, rate in self._own.items() if known <= day]
        for age in range(_STALE_AFTER.days + 1):
            if rate := self._daily.get(known := day - timedelta(days=age)):
                earlier.append(DayRate(rate, known, False))
                break
        if earlier:
            return max(earlier, key=lambda each: (each.date, each.is_own))
        return DayRate(self._own[min(self._own)], min(self._own), True) if self._own else None


def rate_on(book: Book, base: str, quote: str, day: date) -> DayRate | None:
    return DayRate(Decimal(1), day, False) if base == quote else RateTable(book, base, quote, day, day).on(day)


def in_book_currency(book: Book, money: Money, day: date) -> Money | None:
    found = rate_on(book, money.currency, book.currency, day)
    return money.converted(found.rate, book.currency) if found else None
