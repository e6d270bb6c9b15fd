"""Every change to an entry leaves a row, from which it can be reverted."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Conflict
from accounts.inserting import insert
from finance import bulk, names
from finance.access import Actor
from finance.currencies import valuation
from finance.currencies.rates import RateTable
from finance.models import Book, ChangeKind, Entry, EntryChange

# Fields that only make sense together. A change records a whole group, so that no undo leaves half of one.
_FIELD_GROUPS = (
    ("amount_minor", "currency", "cost_minor", "cost_currency"),
    ("type", "category_id", "category_type", "account_id", "to_account_id", "instalments"),
    ("date",),
    ("description",),
    ("tags",),
)
_RECORDED = [name for group in _FIELD_GROUPS for name in group]
_DERIVED = ("value_minor", "awaits_rate", "words")


def snapshot(entry: Entry) -> dict[str, Any]:
    return _snapshot_of({name: getattr(entry, name) for name in _RECORDED})


def save_new(book: Book, entry: Entry, actor: Actor) -> None:
    _derive(book, entry)
    insert([entry])
    _log(entry, actor, ChangeKind.CREATED, after=snapshot(entry))


def save_many_new(book: Book, rows: list[dict[str, Any]], actor: Actor) -> list[int]:
    """The same as `save_new` for each, in a few statements. A row is an entry's columns. Gives the ids."""
    for row in rows:
        row.update(words=names.words(row["description"]), value_minor=row["amount_minor"], awaits_rate=False)
    _value_foreign(book, [row for row in rows if row["currency"] != book.currency])
    ids = bulk.insert(Entry, rows, book_id=book.pk, author_id=actor.user.pk, source=actor.source)
    log_many_new(ids, rows, actor)
    return ids


def log_many_new(entry_ids: list[int], rows: Iterable[Mapping[str, Any]], actor: Actor) -> None:
    changes = [{"entry_id": pk, "after": _snapshot_of(row)} for pk, row in zip(entry_ids, rows, strict=True)]
    bulk.insert(EntryChange, changes, kind=ChangeKind.CREATED, **_made_by(actor))


def save_many_retracted(entry_ids: list[int], actor: Actor) -> None:
    """Delete locked entries, each as the undo of its creation."""
    Entry.objects.filter(pk__in=entry_ids).update(deleted_at=timezone.now())
    made = EntryChange.objects.filter(entry__in=entry_ids, kind=ChangeKind.CREATED, undone_by=None)
    creations = dict(made.values_list("entry", "pk"))
    changes = [{"entry_id": pk, "undoes_id": creations.get(pk)} for pk in entry_ids]
    bulk.insert(EntryChange, changes, kind=ChangeKind.DELETED, **_made_by(actor))


def save_update(
    book: Book, entry: Entry, before: dict[str, Any], actor: Actor, undoes: EntryChange | None = None
) -> None:
    """Save a locked entry that differs from its `before` snapshot, and log the difference."""
    after = snapshot(entry)
    changed = [name for group in _FIELD_GROUPS if any(before[each] != after[each] for each in group) for name in group]
    if changed:
        _derive(book, entry)
        entry.save(update_fields=[*changed, *_DERIVED])
        before, after = ({name: values[name] for name in changed} for values in (before, after))
        _log(entry, actor, ChangeKind.UPDATED, before=before, after=after, undoes=undoes)


def save_deleted(entry: Entry, deleted: bool, actor: Actor, undoes: EntryChange | None = None) -> None:
    entry.deleted_at = timezone.now() if deleted else None
    entry.save(update_fields=["deleted_at"])
    _log(entry, actor, ChangeKind.DELETED if deleted else ChangeKind.RESTORED, undoes=undoes)


def revert(book: Book, change: EntryChange, actor: Actor) -> None:
    """Take back a change, whose entry the caller has locked."""
    entry = change.entry
    if change.kind != ChangeKind.UPDATED:
        save_deleted(entry, change.kind != ChangeKind.DELETED, actor, undoes=change)
        return
    current = snapshot(entry)
    if any(current[name] != value for name, value in change.after.items()):
        raise Conflict(
            _("The entry has changed since, so this cannot be undone."), field="batch_id", reason="changed_since"
        )
    for name, value in change.before.items():
        setattr(entry, name, date.fromisoformat(value) if name == "date" else value)
    save_update(book, entry, current, actor, undoes=change)


def _derive(book: Book, entry: Entry) -> None:
    entry.words = names.words(entry.description)
    valuation.value(book, entry)


def _value_foreign(book: Book, rows: list[dict[str, Any]]) -> None:
    entries = [Entry(**row) for row in rows]
    days = [entry.date for entry in entries]
    currencies = {valuation.priced(book, entry).currency for entry in entries} - {book.currency}
    tables = {currency: RateTable(book, currency, book.currency, min(days), max(days)) for currency in currencies}
    for row, entry in zip(rows, entries, strict=True):
        table = tables.get(valuation.priced(book, entry).currency)
        valuation.apply_rate(book, entry, table.on(entry.date) if table else None)
        row.update(value_minor=entry.value_minor, awaits_rate=entry.awaits_rate)


def _snapshot_of(row: Mapping[str, Any]) -> dict[str, Any]:
    return {name: row[name] for name in _RECORDED} | {"date": row["date"].isoformat()}


def _log(entry: Entry, actor: Actor, kind: ChangeKind, **columns: Any) -> None:
    insert([EntryChange(entry_id=entry.pk, kind=kind, **_made_by(actor), **columns)])


def _made_by(actor: Actor) -> dict[str, Any]:
    return {"user_id": actor.user.pk, "batch": actor.batch, "thread": actor.thread}
