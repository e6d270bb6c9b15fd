"""Every change to an entry leaves a row, and the row can be undone."""

import uuid
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.errors import Conflict, NotFound
from accounts.models import User
from finance.models import Book, ChangeKind, Entry, EntryChange

# Fields that only make sense together. A change records a whole group, so that no undo leaves half of one.
_FIELD_GROUPS = (
    ("amount_minor", "currency", "value_minor"),
    ("type", "category_id", "category_type", "account_id", "to_account_id"),
    ("date",),
    ("description",),
)


@dataclass(frozen=True)
class Actor:
    """Who is changing the ledger, and from where."""

    user: User
    source: str = "api"
    thread: str = ""
    origin: str = ""
    batch: uuid.UUID = field(default_factory=uuid.uuid4)


def snapshot(entry: Entry) -> dict[str, Any]:
    values = {name: getattr(entry, name) for group in _FIELD_GROUPS for name in group}
    return values | {"date": entry.date.isoformat()}


def log_creation(entry: Entry, actor: Actor) -> None:
    _log(entry, actor, ChangeKind.CREATED, after=snapshot(entry))


def save_update(entry: Entry, before: dict[str, Any], actor: Actor, undoes: EntryChange | None = None) -> None:
    """Save a locked entry that differs from its `before` snapshot, and log the difference."""
    after = snapshot(entry)
    changed = [name for group in _FIELD_GROUPS if any(before[each] != after[each] for each in group) for name in group]
    if changed:
        entry.save(update_fields=changed)
        before, after = ({name: values[name] for name in changed} for values in (before, after))
        _log(entry, actor, ChangeKind.UPDATED, before=before, after=after, undoes=undoes)


def save_deleted(entry: Entry, deleted: bool, actor: Actor, undoes: EntryChange | None = None) -> None:
    entry.deleted_at = timezone.now() if deleted else None
    entry.save(update_fields=["deleted_at"])
    _log(entry, actor, ChangeKind.DELETED if deleted else ChangeKind.RESTORED, undoes=undoes)


@transaction.atomic
def undo(book: Book, actor: Actor, batch: uuid.UUID | None = None) -> list[EntryChange]:
    """Revert one batch of the actor's changes: by default their last in this thread. Gives the changes reverted.

    An undo is not itself undone, so each call goes one step further back.
    """
    batch = batch or _last_batch(book, actor)
    # Locked before the changes are read, so that of two undos at once the second finds nothing left.
    touched = EntryChange.objects.filter(batch=batch).values("entry")
    entries = book.entries.filter(pk__in=touched).select_for_update().order_by("pk").in_bulk()
    changes = list(_undoable(book, actor).filter(batch=batch).order_by("-pk"))
    if not changes:
        raise _nothing_to_undo()
    for change in changes:
        change.entry = entries[change.entry_id]
        _revert(change, actor)
    return changes[::-1]


def _last_batch(book: Book, actor: Actor) -> uuid.UUID:
    changes = _undoable(book, actor)
    if actor.thread:
        changes = changes.filter(thread=actor.thread)
    if last := changes.order_by("-pk").first():
        return last.batch
    raise _nothing_to_undo()


def _nothing_to_undo() -> NotFound:
    return NotFound("There is nothing to undo.", what="change")


def _undoable(book: Book, actor: Actor) -> QuerySet[EntryChange]:
    """The actor's standing changes: deletions of entries that are still deleted, and the rest on live ones."""
    standing = EntryChange.objects.filter(entry__book=book, user=actor.user, undoes=None, undone_by=None)
    deletions = standing.filter(kind=ChangeKind.DELETED, entry__deleted_at__isnull=False)
    return deletions | standing.exclude(kind=ChangeKind.DELETED).filter(entry__deleted_at=None)


def _revert(change: EntryChange, actor: Actor) -> None:
    entry = change.entry
    if change.kind != ChangeKind.UPDATED:
        save_deleted(entry, change.kind != ChangeKind.DELETED, actor, undoes=change)
        return
    current = snapshot(entry)
    if any(current[name] != value for name, value in change.after.items()):
        raise Conflict("The entry has changed since, so this cannot be undone.", reason="changed_since")
    for name, value in change.before.items():
        setattr(entry, name, date.fromisoformat(value) if name == "date" else value)
    save_update(entry, current, actor, undoes=change)


def _log(entry: Entry, actor: Actor, kind: ChangeKind, **columns: Any) -> None:
    EntryChange.objects.create(
        entry=entry, user=actor.user, kind=kind, batch=actor.batch, thread=actor.thread, **columns
    )
