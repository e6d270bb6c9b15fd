"""Takes back all that one message or request did. Each author undoes only their own."""

from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from django.db import models, transaction
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from accounts.errors import Conflict, NotFound
from finance import history, journal
from finance.access import Access
from finance.currencies import valuation
from finance.models import Account, Book, ChangeKind, EntryChange, ImportStatus, OwnRate, PlanChange


@dataclass(frozen=True)
class Undone:
    entry_changes: list[EntryChange]
    rows: list[models.Model]  # the budgets, goals and so on that changed back


@transaction.atomic
def undo(access: Access, batch: UUID | None = None) -> Undone:
    """By default, the last batch in this thread. An undo is not itself undone, so each goes one step further back."""
    book = access.book
    batch = batch or _last_batch(access)
    if statement := book.imports.filter(batch=batch, user=access.user).exclude(status=ImportStatus.UNDONE).first():
        # It may be too large for one transaction. See finance.statements.imports.undo.
        raise Conflict(
            "An import is undone as a whole, by its id.",
            field="batch_id",
            reason="whole_import",
            import_id=statement.pk,
        )
    # Locked before the changes are read, so that of two undos at once the second finds nothing left.
    touched = EntryChange.objects.filter(batch=batch).values("entry")
    entries = book.entries.filter(pk__in=touched).select_for_update().order_by("pk").in_bulk()
    plan_changes = list(_plan_changes(access).filter(batch=batch).select_for_update().order_by("-pk"))
    entry_changes = list(_entry_changes(access).filter(batch=batch).order_by("-pk"))
    if not (entry_changes or plan_changes):
        raise _nothing_to_undo()

    rows = [journal.revert(change) for change in plan_changes]
    for change in entry_changes:
        change.entry = entries[change.entry_id]
        history.revert(book, change, access.actor)
    _check_settled_once(book, entry_changes)
    if rows:
        book.refresh_from_db()
    removed = [row.pk for row in rows if isinstance(row, Account) and row.removed_at]
    in_use = book.entries.live().filter(Q(account__in=removed) | Q(to_account__in=removed))
    if removed and (book.default_account_id in removed or in_use.exists()):
        raise Conflict(
            _("The account has been used since, so this cannot be undone."), field="batch_id", reason="changed_since"
        )
    if any(isinstance(row, OwnRate) for row in rows):
        valuation.revalue(book)
    return Undone(entry_changes[::-1], rows[::-1])


def is_standing(access: Access, batch: UUID) -> bool:
    return _entry_changes(access).filter(batch=batch).exists() or _plan_changes(access).filter(batch=batch).exists()


def standing_batches(access: Access, batches: Iterable[UUID]) -> set[UUID]:
    """Those that still have a change to an entry for this user to undo. An import's is undone by its own id."""
    # By their ids, so that the search starts from the batches and not from all of the user's changes.
    wanted = EntryChange.objects.filter(batch__in=batches).values("pk")
    changes = _entry_changes(access).filter(pk__in=wanted).exclude(batch__in=access.book.imports.values("batch"))
    return set(changes.values_list("batch", flat=True).distinct())


def _check_settled_once(book: Book, reverted: list[EntryChange]) -> None:
    """A payment that was deleted and then recorded again must not come back beside the new one."""
    for entry in (change.entry for change in reverted if change.kind == ChangeKind.DELETED):
        same_date = book.entries.live().filter(recurring=entry.recurring_id, due_on=entry.due_on)
        if entry.recurring_id and same_date.count() > 1:
            raise Conflict(_("That date is already settled."), field="batch_id", reason="changed_since")


def _last_batch(access: Access) -> UUID:
    in_thread = {"thread": access.actor.thread} if access.actor.thread else {}
    lasts = [
        last
        for changes in (_entry_changes(access), _plan_changes(access))
        if (last := changes.filter(**in_thread).order_by("-pk").values_list("created_at", "batch").first())
    ]
    if not lasts:
        raise _nothing_to_undo()
    return max(lasts)[1]


def _entry_changes(access: Access) -> QuerySet[EntryChange]:
    """The user's standing changes: deletions of entries that are still deleted, and the rest on live ones."""
    standing = EntryChange.objects.filter(entry__book=access.book, user=access.user, undone_by=None)
    # Given `undoes=None`, SQLite takes that unique index for the narrowest, and reads every user's changes.
    standing = standing.exclude(undoes__isnull=False)
    # An entry that came along from a shared book has a past among that book's accounts.
    standing = standing.exclude(entry__moved_at__gt=F("created_at"))
    is_a_deletion, is_live = Q(kind=ChangeKind.DELETED), Q(entry__deleted_at=None)
    return standing.filter(is_a_deletion & ~is_live | ~is_a_deletion & is_live)


def _plan_changes(access: Access) -> QuerySet[PlanChange]:
    return access.book.plan_changes.filter(user=access.user, undone_at=None)


def _nothing_to_undo() -> NotFound:
    return NotFound(_("There is nothing to undo."), field="batch_id", what="change")
