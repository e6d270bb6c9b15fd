"""What must hold in every book. The tests and `tally doctor` run the same list."""

from collections.abc import Callable, Iterator

from django.db.models import Count, F, Q, QuerySet

from finance import history, names
from finance.currencies import valuation
from finance.models import Book, ChangeKind, Entry, EntryChange


def faults(book: Book) -> list[str]:
    return [f"{book}: {fault}" for check in CHECKS for fault in check(book)]


def _has_a_default_account(book: Book) -> Iterator[str]:
    account = book.default_account
    if not account or account.book_id != book.pk or account.removed_at:
        yield "its default account is missing, removed or another book's"


def _has_somewhere_for_unknown_things(book: Book) -> Iterator[str]:
    if book.categories.live().filter(key__in=["other", "other_income"]).count() != 2:
        yield "it lacks the category `other` or `other_income`"


def _categories_are_one_level_deep(book: Book) -> Iterator[str]:
    for category in book.categories.live().filter(parent__parent__isnull=False):
        yield f"category {category.pk} is the child of a child"


def _nothing_points_into_another_book(book: Book) -> Iterator[str]:
    for rows, relations in (
        (book.entries, ("account", "to_account", "category", "recurring", "shares__account")),
        (book.recurring, ("account", "to_account", "category")),
        (book.budgets, ("category",)),
        (book.rules, ("category",)),
        (book.instalment_plans, ("account",)),
        (book.categories, ("parent",)),
    ):
        for relation in relations:
            elsewhere = Q(**{f"{relation}__book__lt": book.pk}) | Q(**{f"{relation}__book__gt": book.pk})
            for row in rows.filter(elsewhere):
                yield f"{row._meta.verbose_name} {row.pk} has the {relation} of another book"


def _categories_are_on_their_entrys_side(book: Book) -> Iterator[str]:
    crossed = Q(type="INCOME") & ~Q(category__type="INCOME") | ~Q(type="INCOME") & Q(category__type="INCOME")
    yield from _each(book.entries.filter(crossed), "is filed on the wrong side of income and spending")


def _values_follow_from_amounts(book: Book) -> Iterator[str]:
    own = book.entries.filter(currency=book.currency).exclude(value_minor=F("amount_minor"))
    yield from _each(own, "has a value that is not its amount")
    for entry in book.entries.exclude(currency=book.currency).filter(awaits_rate=False).iterator():
        stored = entry.value_minor
        valuation.value(book, entry)
        if entry.value_minor != stored:
            yield f"entry {entry.pk} has a value that its rate does not give"


def _each_due_date_is_settled_once(book: Book) -> Iterator[str]:
    settled = book.entries.live().exclude(recurring=None).values("recurring", "due_on").annotate(times=Count("pk"))
    for row in settled.filter(times__gt=1):
        yield f"recurring entry {row['recurring']} was settled {row['times']} times for {row['due_on']}"


def _history_explains_every_entry(book: Book) -> Iterator[str]:
    """Replaying an entry's changes gives the entry, so nothing was written behind the ledger's back."""
    for entry in book.entries.filter(moved_at=None).prefetch_related("changes").iterator(chunk_size=1000):
        changes: list[EntryChange] = sorted(entry.changes.all(), key=lambda change: change.pk)
        replayed = {name: value for change in changes for name, value in change.after.items()}
        fates = [change.kind for change in changes if change.kind != ChangeKind.UPDATED]
        if not fates or not replayed.items() <= history.snapshot(entry).items():
            yield f"entry {entry.pk} differs from its history"
        elif (fates[-1] == ChangeKind.DELETED) != bool(entry.deleted_at):
            yield f"entry {entry.pk} was deleted or restored without a record"
        elif entry.words != names.words(entry.description):
            yield f"entry {entry.pk} cannot be found by its description"


def _each(entries: QuerySet[Entry], fault: str) -> Iterator[str]:
    return (f"entry {pk} {fault}" for pk in entries.values_list("pk", flat=True))


CHECKS: tuple[Callable[[Book], Iterator[str]], ...] = (
    _has_a_default_account,
    _has_somewhere_for_unknown_things,
    _categories_are_one_level_deep,
    _nothing_points_into_another_book,
    _categories_are_on_their_entrys_side,
    _values_follow_from_amounts,
    _each_due_date_is_settled_once,
    _history_explains_every_entry,
)
