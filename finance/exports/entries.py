"""Writes a file's entries a few hundred at a time, so that other writers never wait long."""

from datetime import date
from functools import cache

from django.db import transaction
from django.db.models import Max

from accounts.errors import Conflict
from finance import history, names
from finance.access import Access
from finance.currencies import rates, valuation
from finance.exports.filing import Places, columns
from finance.exports.layout import EntryRow
from finance.models import Book, Entry, Share

CHUNK = 400


@transaction.atomic
def newest_pk(book: Book) -> int:
    """Of any book. Under the lock, no restore into this one has an older entry that is still to commit."""
    lock(book)
    return int(Entry.objects.aggregate(newest=Max("pk", default=0))["newest"])


def lock(book: Book) -> Book:
    return Book.objects.select_for_update(no_key=True).get(pk=book.pk)


class Writer:
    def __init__(self, access: Access, places: Places, wholes: dict[int, int], currency: str) -> None:
        """`wholes` are the book's entries by their ids in the file, and `currency` is that of the file's values."""
        self._access, self._book, self._places, self._wholes = access, access.book, places, wholes
        self._has_values = currency == access.book.currency
        self._settled = set(self._book.entries.live().exclude(recurring=None).values_list("recurring", "due_on"))
        self._rate_on = cache(self._look_up_rate)

    def write(self, rows: list[EntryRow], seen: int) -> None:
        """`seen` is the newest entry there was when these were found to be missing."""
        moments = {row.created_at for row in rows}
        for start in range(0, len(rows), CHUNK):
            pairs = [(row, self._entry(row)) for row in rows[start : start + CHUNK]]
            with transaction.atomic():
                is_changed = lock(self._book).currency != self._book.currency
                # Not through the book, whose index would be read whole for each chunk.
                since = Entry.objects.filter(pk__gt=seen).values_list("book", "created_at")
                if is_changed or any(book == self._book.pk and moment in moments for book, moment in since):
                    raise Conflict("This file is being restored already, or the book has changed.", reason="busy")
                self._save(pairs)
                seen = pairs[-1][1].pk

    def _entry(self, row: EntryRow) -> Entry:
        actor = self._access.actor
        values = columns(row, self._places, but=("tags", "shares", "part_of", "author", "created_at"))
        entry = Entry(book=self._book, author=actor.user, words=names.words(row.description), **values)
        entry.created_at = row.created_at or entry.created_at
        entry.tags = f" {' '.join(sorted(set(map(names.tag, row.tags))))} " if row.tags else ""
        if entry.recurring_id and (entry.recurring_id, entry.due_on) in self._settled:
            entry.recurring, entry.due_on = None, None
        if entry.recurring_id:
            self._settled.add((entry.recurring_id, entry.due_on))
        self._value(entry, row)
        return entry

    def _value(self, entry: Entry, row: EntryRow) -> None:
        """A foreign amount keeps the value that it had, though this server's rates may be others or none."""
        book = self._book
        priced = valuation.priced(book, entry).currency
        valuation.apply_rate(book, entry, self._rate_on(priced, entry.date))
        if row.value_minor is None or priced == book.currency or not self._has_values:
            return
        if row.awaits_rate or entry.cost:
            if entry.awaits_rate:
                entry.value_minor = row.value_minor
        elif (entry.value_minor, entry.awaits_rate) != (row.value_minor, False):
            entry.cost_minor, entry.cost_currency = row.value_minor, book.currency
            valuation.apply_rate(book, entry, None)

    def _look_up_rate(self, currency: str, day: date) -> rates.DayRate | None:
        return rates.rate_on(self._book, currency, self._book.currency, day)

    def _save(self, pairs: list[tuple[EntryRow, Entry]]) -> None:
        entries = Entry.objects.bulk_create([entry for _, entry in pairs])
        for row, entry in pairs:
            entry.part_of_id = None if row.part_of is None else self._wholes.get(row.part_of)
            if row.id is not None:
                self._wholes[row.id] = entry.pk
        Entry.objects.bulk_update([entry for entry in entries if entry.part_of_id], ["part_of"])
        Share.objects.bulk_create(
            Share(entry=entry, **columns(share, self._places)) for row, entry in pairs for share in row.shares
        )
        history.log_many_new([entry.pk for entry in entries], map(vars, entries), self._access.actor)
