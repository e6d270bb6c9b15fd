"""Takes back a whole restore, in short transactions."""

from contextlib import suppress
from uuid import UUID

from django.db import transaction
from django.db.models import Q

from accounts.errors import Conflict
from finance import journal, ledger
from finance.access import Access
from finance.currencies import valuation
from finance.exports.entries import CHUNK, lock
from finance.models import Account, Book, Category, ChangeKind, OwnRate, PlanChange

_PLANS_AT_ONCE = 50


def undo_restore(access: Access, batch: UUID) -> int:
    """Gives how many entries it deleted. What has been changed or put to use since stays. Safe to repeat."""
    made = access.book.entries.live().filter(
        changes__batch=batch, changes__user=access.user, changes__kind=ChangeKind.CREATED
    )
    entry_ids = list(made.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(entry_ids), CHUNK):
        ledger.retract_many(access.book, access.actor, entry_ids[start : start + CHUNK])

    standing = access.book.plan_changes.filter(batch=batch, user=access.user, undone_at=None)
    pks = list(standing.order_by("-pk").values_list("pk", flat=True))
    for start in range(0, len(pks), _PLANS_AT_ONCE):
        with transaction.atomic():
            book = lock(access.book)
            chunk = list(standing.filter(pk__in=pks[start : start + _PLANS_AT_ONCE]).order_by("-pk"))
            for change in chunk:
                with suppress(Conflict), transaction.atomic():
                    _revert(book, change)
            if any(change.model == OwnRate._meta.label for change in chunk):
                valuation.revalue(book)
    access.book.refresh_from_db()
    return len(entry_ids)


def _revert(book: Book, change: PlanChange) -> None:
    row = journal.revert(change)
    if isinstance(row, Account) and row.removed_at:
        uses = Q(account=row) | Q(to_account=row)
        is_default = Book.objects.filter(pk=book.pk, default_account=row).exists()
        in_use = is_default or row.stated_balances.live().exists() or row.instalment_plans.live().exists()
    elif isinstance(row, Category) and row.removed_at:
        uses = Q(category=row)
        in_use = row.budgets.live().exists() or row.rules.live().exists() or row.children.live().exists()
    else:
        return
    if in_use or book.entries.live().filter(uses).exists() or book.recurring.live().filter(uses).exists():
        raise Conflict("It has been used since.")
