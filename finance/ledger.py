"""The one path by which entries are written."""

import dataclasses
import datetime
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from accounts.errors import Invalid, NotFound
from finance import categories, history
from finance.history import Actor
from finance.models import Account, Book, Category, CategoryType, Entry, EntryType
from finance.models.entries import MAX_DESCRIPTION, EntryQuerySet
from finance.money import Money, entry_amount

_YEARS = range(1900, 2200)


@dataclass(frozen=True)
class Draft:
    """An entry's content. What is left out takes its default: `other`, the category's type, the default account."""

    type: EntryType
    amount: Money
    date: datetime.date
    description: str = ""
    category: Category | None = None
    category_type: CategoryType | None = None
    account: Account | None = None
    to_account: Account | None = None


def record(book: Book, actor: Actor, draft: Draft) -> Entry:
    entry = Entry(book=book, author=actor.user, source=actor.source, thread=actor.thread, origin=actor.origin)
    _fill(book, entry, draft)
    with transaction.atomic(savepoint=False):
        entry.save()
        history.log_creation(entry, actor)
    return entry


@transaction.atomic
def update(book: Book, actor: Actor, entry_id: int, **changes: Any) -> Entry:
    """Change an entry in place. `changes` are fields of a Draft."""
    entry = access_entry(book, entry_id, lock=True)
    before = history.snapshot(entry)
    _fill(book, entry, dataclasses.replace(_draft_of(entry), **_outdated(entry, changes) | changes))
    history.save_update(entry, before, actor)
    return entry


@transaction.atomic
def delete(book: Book, actor: Actor, entry_id: int) -> Entry:
    """Take an entry out of the ledger, keeping it for undo."""
    entry = access_entry(book, entry_id, lock=True)
    history.save_deleted(entry, True, actor)
    return entry


def access_entry(book: Book, entry_id: int, *, lock: bool = False) -> Entry:
    """Fetch through the book, so that no id reaches another person's money."""
    entries = book.entries.live().filter(pk=entry_id)
    # No joins under the lock: PostgreSQL rechecks them after waiting, and would lose an entry that was refiled.
    if entry := (entries.select_for_update() if lock else entries.with_names()).first():
        return entry
    raise NotFound("There is no such entry.", what="entry")


def newest_by(book: Book, actor: Actor) -> EntryQuerySet:
    """The actor's own entries, last made first: those of their thread, if they are in one."""
    entries = book.entries.live().with_names().filter(author=actor.user).order_by("-pk")
    return entries.filter(thread=actor.thread) if actor.thread else entries


def last_entry(book: Book, actor: Actor) -> Entry:
    if entry := newest_by(book, actor).first():
        return entry
    raise NotFound("There is no entry yet.", what="last_entry")


def _draft_of(entry: Entry) -> Draft:
    return Draft(
        type=EntryType(entry.type),
        amount=entry.amount,
        date=entry.date,
        description=entry.description,
        category=entry.category,
        category_type=CategoryType(entry.category_type) if entry.category_type else None,
        account=entry.account,
        to_account=entry.to_account,
    )


def _outdated(entry: Entry, changes: dict[str, Any]) -> dict[str, Any]:
    """The fields that these changes make wrong, and that go back to their defaults."""
    sides = {EntryType(each) for each in (entry.type, changes.get("type", entry.type))}
    if len(sides) > 1 and sides != {EntryType.EXPENSE, EntryType.REFUND}:
        return dict.fromkeys(["category", "category_type", "to_account"])
    return dict.fromkeys(["category_type"] if changes.get("category", entry.category) != entry.category else [])


def _fill(book: Book, entry: Entry, draft: Draft) -> None:
    _check(book, draft)
    entry.type, entry.date, entry.description = draft.type, draft.date, draft.description.strip()
    entry.amount_minor, entry.currency = draft.amount.minor, draft.amount.currency
    entry.value_minor = draft.amount.minor if draft.amount.currency == book.currency else None
    entry.account = draft.account or book.default_account  # type: ignore[assignment]
    entry.to_account = draft.to_account
    if draft.type == EntryType.TRANSFER:
        entry.category, entry.category_type = None, ""
    else:
        entry.category = draft.category or categories.fallback(book, income=draft.type == EntryType.INCOME)
        entry.category_type = draft.category_type or entry.category.type


def _check(book: Book, draft: Draft) -> None:
    entry_amount(draft.amount.major, draft.amount.currency)
    if draft.date.year not in _YEARS:
        raise Invalid(f"The year must be from {_YEARS[0]} to {_YEARS[-1]}.", field="date")
    if len(draft.description) > MAX_DESCRIPTION:
        raise Invalid(f"A description has at most {MAX_DESCRIPTION} characters.", field="description")
    for name in ("category", "account", "to_account"):
        if (row := getattr(draft, name)) and row.book_id != book.pk:
            raise Invalid(f"This book has no such {name}.", field=name)
    if draft.type == EntryType.TRANSFER:
        _check_transfer(book, draft)
    else:
        _check_filed(draft)


def _check_transfer(book: Book, draft: Draft) -> None:
    if draft.to_account in (None, draft.account or book.default_account):
        raise Invalid("A transfer goes to another account.", field="to_account")
    if draft.category or draft.category_type:
        raise Invalid("A transfer has no category.", field="category")


def _check_filed(draft: Draft) -> None:
    income = draft.type == EntryType.INCOME
    if draft.to_account:
        raise Invalid("Only a transfer goes to another account.", field="to_account")
    if draft.category_type and (draft.category_type == CategoryType.INCOME) != income:
        raise Invalid("category_type is INCOME exactly when the type is.", field="category_type")
    if draft.category and draft.category.is_income != income:
        side = "income" if draft.category.is_income else "spending"
        raise Invalid(f"{draft.category.name} is a category of {side}.", field="category")
