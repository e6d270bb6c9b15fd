"""Every change to an entry leaves a row, from which it can be reverted."""

from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Conflict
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
_DERIVED = ("value_minor", "awaits_rate", "words")


def snapshot(entry: Entry) -> dict[str, Any]:
    values = {name: getattr(entry, name) for group in _FIELD_GROUPS for name in group}
    return values | {"date": entry.date.isoformat()}


def save_new(book: Book, entry: Entry, actor: Actor) -> None:
    _derive(book, entry)
    entry.save()
    _log(entry, actor, ChangeKind.CREATED, after=snapshot(entry))


def save_many_new(book: Book, entries: list[Entry], actor: Actor) -> None:
    """The same as `save_new` for each, in a few statements."""
    days = [entry.date for entry in entries]
    foreign = {valuation.priced(book, entry).currency for entry in entries} - {book.currency}
    tables = {currency: RateTable(book, currency, book.currency, min(days), max(days)) for currency in foreign}
    for entry in entries:
        entry.words = names.words(entry.description)
        table = tables.get(valuation.priced(book, entry).currency)
        valuation.apply_rate(book, entry, table.on(entry.date) if table else None)
    bulk.insert(entries)
    bulk.insert([_change(entry.pk, actor, ChangeKind.CREATED, after=snapshot(entry)) for entry in entries])


def save_many_retracted(entry_ids: list[int], actor: Actor) -> None:
    """Delete locked entries, each as the undo of its creation."""
    Entry.objects.filter(pk__in=entry_ids).update(deleted_at=timezone.now())
    made = EntryChange.objects.filter(entry__in=entry_ids, kind=ChangeKind.CREATED, undone_by=None)
    creations = dict(made.values_list("entry", "pk"))
    bulk.insert([_change(pk, actor, ChangeKind.DELETED, undoes_id=creations.get(pk)) for pk in entry_ids])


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


def _log(entry: Entry, actor: Actor, kind: ChangeKind, **columns: Any) -> None:
    _change(entry.pk, actor, kind, **columns).save()


def _change(entry_id: int, actor: Actor, kind: ChangeKind, **columns: Any) -> EntryChange:
    return EntryChange(
        entry_id=entry_id, user_id=actor.user.pk, kind=kind, batch=actor.batch, thread=actor.thread, **columns
    )
