"""What a user has lately done to their book's entries, a message or a request at a time."""

from dataclasses import dataclass
from uuid import UUID

from django.db.models import Count, Max, QuerySet

from finance import undo
from finance.access import Access
from finance.models import EntryChange

_CHANGES_AT_ONCE = 500


@dataclass(frozen=True)
class Batch:
    id: UUID
    last: EntryChange
    count: int
    can_undo: bool


def recent(access: Access, count: int) -> list[Batch]:
    """Newest first. Imports are left out: each has its own record, and its own undo."""
    book = access.book
    own = EntryChange.objects.filter(user=access.user, entry__book=book).exclude(batch__in=book.imports.values("batch"))
    newest = EntryChange.objects.filter(batch__in=_newest_batches(own, count))
    batches = list(newest.values("batch").annotate(last=Max("pk"), count=Count("pk")).order_by("-last"))
    changes = EntryChange.objects.select_related("entry__category__parent", "entry__account", "entry__to_account")
    lasts = changes.in_bulk([each["last"] for each in batches])
    standing = undo.standing_batches(access, [each["batch"] for each in batches])
    return [Batch(each["batch"], lasts[each["last"]], each["count"], each["batch"] in standing) for each in batches]


def _newest_batches(changes: QuerySet[EntryChange], count: int) -> list[UUID]:
    """From the newest change backwards, since grouping them all would read the user's whole past."""
    found: dict[UUID, None] = {}
    rest = newest_first = changes.order_by("-pk").values_list("pk", "batch")
    while len(found) < count and (some := list(rest[:_CHANGES_AT_ONCE])):
        found |= dict.fromkeys(batch for _, batch in some)
        rest = newest_first.filter(pk__lt=some[-1][0]).exclude(batch__in=list(found))
    return list(found)[:count]
