"""Finds the charges that repeat each month, to offer them as subscriptions."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import TypedDict

from finance import categories, names
from finance.models import Book, EntryType
from finance.planning import recurring
from finance.statements import merchants
from finance.statements.merchants import Nature
from finance.statements.staging import Staged

_LOOKING_BACK = timedelta(days=100)
_A_MONTH = range(26, 36)
_PRICE_CHANGE = 0.15
_MOST_OFFERS = 10


class Offer(TypedDict):
    name: str
    amount: str
    amount_minor: int
    currency: str
    last_date: str
    category_id: int | None
    account: int  # its place among the import's accounts


def find(book: Book, rows: Sequence[Staged]) -> list[Offer]:
    """Three months running, or two for a known subscription. Earlier imports count: a file may hold one month."""
    end = max(row.date for row in rows)
    charges: dict[tuple[str, str], dict[date, int]] = defaultdict(dict)
    past = book.entries.live().filter(
        type=EntryType.EXPENSE, date__range=(end - _LOOKING_BACK, end), imported_rows__isnull=False
    )
    for said, currency, day, minor in past.values_list("words", "currency", "date", "amount_minor").iterator():
        charges[said, currency][day] = minor
    latest: dict[tuple[str, str], Staged] = {}
    for row in sorted((each for each in rows if each.date >= end - _LOOKING_BACK), key=lambda each: each.date):
        if row.minor < 0 and row.nature == Nature.PLAIN and not row.instalment and row.merchant:
            key = names.words(row.merchant), row.currency
            charges[key][row.date], latest[key] = -row.minor, row
    known = categories.find(book, "subscriptions")
    planned = [merchants.keywords(rule.name) for rule in recurring.in_force(book)]
    offers = [
        Offer(
            name=row.merchant[: names.MAX_LENGTH],
            amount=f"{row.size.major:f}",
            amount_minor=-row.minor,
            currency=row.currency,
            last_date=row.date.isoformat(),
            category_id=row.category_id,
            account=row.account,
        )
        for key, row in latest.items()
        if (end - row.date).days < _A_MONTH.stop
        and _is_monthly(charges[key], least=2 if known and row.category_id == known.pk else 3)
        and not any(named and named <= merchants.keywords(row.text) for named in planned)
    ]
    return sorted(offers, key=lambda offer: -offer["amount_minor"])[:_MOST_OFFERS]


def _is_monthly(charges: dict[date, int], *, least: int) -> bool:
    return len(charges) >= least and all(
        (later - earlier).days in _A_MONTH
        and abs(charges[later] - charges[earlier]) <= _PRICE_CHANGE * charges[earlier]
        for earlier, later in pairwise(sorted(charges))
    )
