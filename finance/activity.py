"""What a user has lately done to their book's entries, a message or a request at a time."""

from dataclasses import dataclass
from uuid import UUID

from django.db.models import Count, Max

from finance import undo
from finance.access import Access
from finance.models import EntryChange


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
    batches = list(own.values("batch").annotate(last=Max("pk"), count=Count("pk")).order_by("-last")[:count])
    changes = EntryChange.objects.select_related("entry__category__parent", "entry__account", "entry__to_account")
    lasts = changes.in_bulk([each["last"] for each in batches])
    standing = undo.standing_batches(access, [each["batch"] for each in batches])
    return [Batch(each["batch"], lasts[each["last"]], each["count"], each["batch"] in standing) for each in batches]
