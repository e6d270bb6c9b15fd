"""Which of a file's entries a book has already. Each entry of the book answers for one row at most."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from datetime import date, datetime
from typing import NamedTuple

from finance import names
from finance.exports.layout import Contents, EntryRow
from finance.models import Book


class Twin(NamedTuple):
    pk: int
    created_at: datetime
    date: date
    type: str
    amount_minor: int
    currency: str
    description: str
    account: int
    to_account: int | None
    category: int | None


def find_twins(book: Book, contents: Contents) -> dict[int, Twin]:
    """By the row's index. A restore keeps the microsecond at which an entry was made, so that identifies it."""
    in_book = dict(book.accounts.values_list("pk", "folded_name"))
    in_file = {row.id: names.fold(row.name) for row in contents.tables["accounts"]}
    free = [Twin(*row) for row in book.entries.live().order_by("pk").values_list(*Twin._fields).iterator()]
    twins: dict[int, Twin] = {}
    for key in _KEYS:
        waiting = defaultdict(list)
        for twin in reversed(free):
            waiting[key(twin, in_book)].append(twin)
        for index, row in enumerate(contents.entries):
            if index not in twins and (found := key(row, in_file)) and waiting.get(found):
                twins[index] = waiting[found].pop()
        taken = {twin.pk for twin in twins.values()}
        free = [twin for twin in free if twin.pk not in taken]
    return twins


def _content(entry: Twin | EntryRow) -> tuple[Hashable, ...]:
    return entry.date, entry.type, entry.amount_minor, entry.currency, entry.description


_KEYS: tuple[Callable[[Twin | EntryRow, dict[int, str]], Hashable], ...] = (
    lambda entry, _: (entry.created_at, *_content(entry)),
    # Edited since, here or in the file. A whole second was chosen by someone, and identifies nothing.
    lambda entry, _: entry.created_at if entry.created_at and entry.created_at.microsecond else None,
    # Typed or imported here on its own.
    lambda entry, accounts: (accounts.get(entry.account), *_content(entry)),
)
