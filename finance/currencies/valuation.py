"""An entry's value in its book's currency follows from its amount, its stated cost and the rates. It is never typed."""

from collections import defaultdict

from django.db.models import F, Q

from accounts.errors import Invalid
from finance import journal
from finance.access import Access
from finance.currencies.rates import DayRate, RateTable, rate_on
from finance.inputs import StatedRate
from finance.models import Book, Entry, OwnRate
from finance.money import Money, currency_code

_LARGEST_VALUE = 10**17  # sums of many such values must still fit in 64 bits


def value(book: Book, entry: Entry) -> None:
    """Set the entry's value, without saving it."""
    apply_rate(book, entry, rate_on(book, priced(book, entry).currency, book.currency, entry.date))


def revalue(book: Book, only: Q | None = None) -> None:
    """Work the values out again, after the rates or the book's currency have changed."""
    entries = book.entries.filter(only or Q())  # deleted ones too, since an undo may bring them back
    own_currency = entries.filter(currency=book.currency).exclude(value_minor=F("amount_minor"), awaits_rate=False)
    own_currency.update(value_minor=F("amount_minor"), awaits_rate=False)

    by_currency = defaultdict(list)
    for entry in entries.exclude(currency=book.currency).select_for_update().order_by("pk"):
        by_currency[priced(book, entry).currency].append(entry)
    for currency, group in by_currency.items():
        days = [entry.date for entry in group]
        table = RateTable(book, currency, book.currency, min(days), max(days))
        changed = [entry for entry in group if apply_rate(book, entry, table.on(entry.date))]
        Entry.objects.bulk_update(changed, ["value_minor", "awaits_rate"], batch_size=500)


def state_rate(access: Access, given: StatedRate) -> OwnRate:
    book = access.book
    currency = currency_code(given.currency)
    if currency == book.currency:
        raise Invalid("That is the book's own currency.", field="currency")
    pair = {"base": currency, "quote": book.currency, "date": given.date_iso or access.today}
    if row := book.own_rates.live().filter(**pair).first():
        journal.update(access, row, rate=f"{given.rate:f}")
    else:
        row = journal.create(access, OwnRate(book=book, rate=f"{given.rate:f}", **pair))
    revalue(book, Q(awaits_rate=True) | Q(date=row.date))
    return row


def priced(book: Book, entry: Entry) -> Money:
    """What the value is worked out from: the cost, where one was stated."""
    return entry.amount if entry.currency == book.currency else entry.cost or entry.amount


def apply_rate(book: Book, entry: Entry, found: DayRate | None) -> bool:
    """Value the entry at a rate that has been looked up already. Gives whether that changed it."""
    before = entry.value_minor, entry.awaits_rate
    money = priced(book, entry)
    if money.currency == book.currency:
        entry.value_minor, entry.awaits_rate = money.minor, False
    elif found and (converted := money.converted(found.rate, book.currency).minor) < _LARGEST_VALUE:
        entry.value_minor, entry.awaits_rate = converted, found.date != entry.date
    else:
        entry.value_minor, entry.awaits_rate = None, True
    return before != (entry.value_minor, entry.awaits_rate)
