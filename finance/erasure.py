"""What becomes of someone's money when their account is deleted."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import User
from finance.models import Book, Entry, EntryChange, ImportChunk, ImportStatus, Membership, PlanChange

_ENTRIES_AT_ONCE = 500  # Django loads whatever it deletes


@transaction.atomic
def erase(user: User) -> None:
    """Delete the books that are theirs alone. A shared one keeps its figures, and nothing that says whose they were."""
    places = Membership.objects.filter(user=user).values_list("book", "home_book").first() or ()
    # Locked, so that two members who go at once do not each leave the book to the other.
    books = list(Book.objects.select_for_update().filter(pk__in=[pk for pk in places if pk]).order_by("pk"))
    Membership.objects.filter(user=user).delete()
    # A book that they have left may still hold their history.
    former = Book.objects.filter(Q(pk__in=user.imports.values("book")) | Q(pk__in=_changes(user).values("book")))
    for book in dict.fromkeys([*books, *former]):
        if heir := Membership.objects.filter(Q(book=book) | Q(home_book=book)).order_by("pk").first():
            _hand_over(book, user, heir.user)
        else:
            _delete_entries(book.entries.all())
            book.delete()
    _delete_entries(user.entries.exclude(deleted_at=None))
    user.entries.update(author=None, thread="", origin="")
    EntryChange.objects.filter(user=user).update(user=None, thread="")  # an entry's history must still explain it
    _changes(user).delete()


def _hand_over(book: Book, user: User, heir: User) -> None:
    # Stopped, as when a member leaves, and kept, since entries and others' changes point at them.
    book.recurring.live().filter(author=user).update(removed_at=timezone.now())
    book.recurring.filter(author=user).update(author=heir)
    # An import's rows are what keeps the same statement from being added twice.
    imports = book.imports.filter(user=user)
    ImportChunk.objects.filter(statement__in=imports).delete()
    imports.filter(status__in=[ImportStatus.RUNNING, ImportStatus.UNDOING]).update(status=ImportStatus.FAILED)
    imports.filter(status__in=[ImportStatus.DONE, ImportStatus.FAILED]).update(
        user=heir, file_name="", thread="", is_awaited=False
    )


def _changes(user: User) -> QuerySet[PlanChange]:
    return PlanChange.objects.filter(user=user)


def _delete_entries(entries: QuerySet[Entry]) -> None:
    ids = list(entries.values_list("pk", flat=True))
    for start in range(0, len(ids), _ENTRIES_AT_ONCE):
        Entry.objects.filter(pk__in=ids[start : start + _ENTRIES_AT_ONCE]).only("pk").delete()
