"""Takes Tally's own CSV or JSON export back in."""

import datetime
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.db import IntegrityError, transaction

from accounts.errors import Conflict
from finance.access import Access
from finance.exports import csv_cells, csv_file, csv_reading, entries, json_file, matching, plans
from finance.exports.checks import refusal
from finance.exports.filing import Filing, Places
from finance.exports.layout import Contents, EntryRow, Skipped
from finance.money import Money


class RestoredRow(NamedTuple):
    date: datetime.date
    amount: Decimal  # money in is positive, and a transfer leaves its account
    currency: str
    description: str


@dataclass(frozen=True)
class Restored:
    batch: UUID  # what `undo_restore` takes
    imported: int
    duplicates: int
    skipped: list[Skipped]
    rows: list[RestoredRow]  # the imported and the duplicates, in the file's order
    added: dict[str, int]  # how many accounts, budgets and so on, by their table in the JSON file


def recognises(data: bytes) -> bool:
    """Whether this is one of Tally's CSV or JSON exports, sound or not."""
    head = csv_cells.decode(data[:16384])
    return csv_cells.recognises(head) or (
        head.lstrip().startswith("{") and json_file.recognises(csv_cells.decode(data))
    )


def restore(access: Access, data: bytes, dry_run: bool = False, *, date_order: str | None = None) -> Restored:
    """Add what the book lacks. Call it outside any transaction: it commits as it goes, and resumes if run again.

    A file that is refused, with `Invalid`, changes nothing. `date_order` is "dmy" or "mdy".
    """
    contents = _read(access, data, date_order)
    seen = entries.newest_pk(access.book)
    twins = matching.find_twins(access.book, contents)
    try:
        with transaction.atomic():
            locked = replace(access, book=entries.lock(access.book))
            filing = Filing(locked, contents, twins)
            filing.run()
            added = filing.added + plans.add_missing(locked, contents, filing.places)
            transaction.set_rollback(dry_run)
    except (IntegrityError, Conflict):
        raise refusal("This export is not valid: it has the same thing twice.", "damaged") from None

    new, listed, skipped = [], [], [*contents.skipped]
    for index, (row, line) in enumerate(zip(contents.entries, contents.lines, strict=True)):
        if index not in twins:
            if _goes_nowhere(row, filing.places):
                skipped.append(Skipped(line, "Its two accounts are one in this book."))
                continue
            new.append(row)
        listed.append((line, _listed(row)))
    if not dry_run:
        access.book.refresh_from_db()
        access.book.known_empty = frozenset()
        wholes = {number: twin.pk for index, twin in twins.items() if (number := contents.entries[index].id)}
        entries.Writer(locked, filing.places, wholes, contents.currency).write(new, seen)
    rows = [row for _, row in sorted(listed)]
    return Restored(access.actor.batch, len(new), len(twins), sorted(skipped), rows, dict(added))


def _read(access: Access, data: bytes, date_order: str | None) -> Contents:
    text = csv_cells.decode(data)
    if json_file.recognises(text):
        return json_file.read(text)
    return csv_reading.read(text, access.book.currency, date_order)


def _goes_nowhere(row: EntryRow, places: Places) -> bool:
    return row.to_account is not None and places["accounts"][row.account] == places["accounts"][row.to_account]


def _listed(row: EntryRow) -> RestoredRow:
    amount = Money(csv_file.sign(row.type) * row.amount_minor, row.currency).major
    return RestoredRow(row.date, amount, row.currency, row.description)
