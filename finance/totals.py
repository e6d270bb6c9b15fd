"""Sums of entries. They never guess a rate, and never add unlike currencies."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import BigIntegerField, Case, F, Q, QuerySet, Sum, When

from accounts.prepared import prepared
from finance.models import Book, Entry, EntryType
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


def spending_in(book: Book, period: Period) -> Total:
    return _total(book, _spending_sums(book.pk, period.first, period.last).all())


def spending_by(book: Book, entries: EntryQuerySet, *columns: str) -> dict[tuple[Any, ...], Total]:
    return _grouped(book, entries.filter(_SPENDING), columns)


def income(book: Book, entries: EntryQuerySet) -> Total:
    return signed_sum(book, entries.filter(type=EntryType.INCOME), subtract=_REFUND)


def income_by(book: Book, entries: EntryQuerySet, *columns: str) -> dict[tuple[Any, ...], Total]:
    return _grouped(book, entries.filter(type=EntryType.INCOME), columns)


def add_up(book: Book, totals: Iterable[Total]) -> Total:
    converted = 0
    apart: Counter[str] = Counter()
    for total in totals:
        converted += total.amount.minor
        apart.update({each.currency: each.minor for each in total.unconverted})
    foreign = tuple(Money(minor, currency) for currency, minor in sorted(apart.items()) if minor)
    return Total(Money(converted, book.currency), foreign)


def _grouped(book: Book, entries: EntryQuerySet, columns: tuple[str, ...]) -> dict[tuple[Any, ...], Total]:
    groups = defaultdict(list)
    for row in _sums(entries, _REFUND, *columns):
        groups[tuple(row[column] for column in columns)].append(row)
    return {values: _total(book, rows) for values, rows in groups.items()}


def signed_sum(book: Book, entries: EntryQuerySet, *, subtract: Q) -> Total:
    return _total(book, _sums(entries, subtract))


@prepared
def _spending_sums(book_id: int, first: date, last: date) -> QuerySet[Entry, Mapping[str, Any]]:
    return _sums(Entry.objects.live().filter(_SPENDING, book=book_id, date__range=(first, last)), _REFUND)


def _sums(entries: EntryQuerySet, subtract: Q, *columns: str) -> QuerySet[Entry, Mapping[str, Any]]:
    def signed(column: str) -> Case:
        return Case(When(subtract, then=-F(column)), default=F(column), output_field=BigIntegerField())

    rows: QuerySet[Entry, Any] = entries.values("currency", *columns).annotate(
        converted=Sum(signed("value_minor"), default=0),
        unconverted=Sum(signed("amount_minor"), filter=Q(value_minor=None), default=0),
    )
    return rows


def _total(book: Book, rows: Iterable[Mapping[str, Any]]) -> Total:
    parts = (
        Total(Money(row["converted"], book.currency), (Money(row["unconverted"], row["currency"]),)) for row in rows
    )
    return add_up(book, parts)
