"""Sums of entries. They never guess a rate, and never add unlike currencies."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import BigIntegerField, Case, F, Q, Sum, When

from finance.models import Book, EntryType
from finance.models.entries import EntryQuerySet
from finance.money import Money
from finance.periods import Period

_SPENDING = Q(type__in=[EntryType.EXPENSE, EntryType.REFUND])
_REFUND = Q(type=EntryType.REFUND)


@dataclass(frozen=True)
class Total:
    amount: Money  # in the book's currency
    unconverted: tuple[Money, ...] = ()  # foreign amounts that have no rate


def in_period(book: Book, period: Period) -> EntryQuerySet:
    # A range, and not __month, so that the index serves it.
    return book.entries.live().filter(date__range=(period.first, period.last))


def spending(book: Book, entries: EntryQuerySet) -> Total:
    """Expenses less refunds."""
    return signed_sum(book, entries.filter(_SPENDING), subtract=_REFUND)


def spending_by(book: Book, entries: EntryQuerySet, column: str) -> dict[Any, Total]:
    """Spending for each value of a column, largest first."""
    groups = defaultdict(list)
    for row in _sums(entries.filter(_SPENDING), _REFUND, column):
        groups[row[column]].append(row)
    totals = {value: _total(book, rows) for value, rows in groups.items()}
    return dict(sorted(totals.items(), key=lambda item: -item[1].amount.minor))


def signed_sum(book: Book, entries: EntryQuerySet, *, subtract: Q) -> Total:
    return _total(book, _sums(entries, subtract))


def _sums(entries: EntryQuerySet, subtract: Q, *columns: str) -> Iterable[Mapping[str, Any]]:
    def signed(column: str) -> Case:
        return Case(When(subtract, then=-F(column)), default=F(column), output_field=BigIntegerField())

    rows: Iterable[Mapping[str, Any]] = entries.values("currency", *columns).annotate(
        converted=Sum(signed("value_minor"), default=0),
        unconverted=Sum(signed("amount_minor"), filter=Q(value_minor=None), default=0),
    )
    return rows


def _total(book: Book, rows: Iterable[Mapping[str, Any]]) -> Total:
    converted = 0
    apart: Counter[str] = Counter()
    for row in rows:
        converted += row["converted"]
        apart[row["currency"]] += row["unconverted"]
    foreign = tuple(Money(minor, currency) for currency, minor in sorted(apart.items()) if minor)
    return Total(Money(converted, book.currency), foreign)
