"""The one path by which entries are written."""

import dataclasses
import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Invalid, NotFound
from finance import categories, history, names
from finance.access import Actor
from finance.models import Account, AccountKind, Book, Category, CategoryType, Entry, EntryType, Recurring
from finance.models.entries import MAX_DESCRIPTION, EntryQuerySet
from finance.money import Money, entry_amount, round_minor
from finance.periods import YEARS, YEARS_RULE

_MAX_TAGS = 20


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
    cost: Money | None = None  # what a foreign amount cost
    tags: tuple[str, ...] = ()
    instalments: int | None = None


def record(
    book: Book,
    actor: Actor,
    draft: Draft,
    settles: tuple[Recurring, datetime.date] | None = None,
    *,
    part_of: Entry | None = None,
) -> Entry:
    entry = Entry(book=book, author=actor.user, source=actor.source, thread=actor.thread, origin=actor.origin)
    if part_of:
        # As old as the whole, so that a balance stated since then covers both; and by the same author.
        entry.created_at, entry.author_id, entry.origin = part_of.created_at, part_of.author_id, ""
        entry.part_of = part_of
    if settles:
        entry.recurring, entry.due_on = settles
    _fill(book, entry, draft)
    with transaction.atomic(savepoint=False):
        history.save_new(book, entry, actor)
    return entry


@transaction.atomic(savepoint=False)
def record_many(
    book: Book, actor: Actor, drafts: Iterable[tuple[Draft, tuple[Recurring, datetime.date] | None]]
) -> list[int]:
    """Each draft comes with what it settles. The entries are in no thread, so none is a conversation's last one.

    Gives their ids. It builds no `Entry`, which would double its time.
    """
    rows = []
    for draft, settles in drafts:
        _check(book, draft)
        rule, due_on = settles or (None, None)
        row = _content(draft, draft.account or book.default_account, _category(book, draft))
        # Each has a moment of its own, by which a restore knows it.
        rows.append(row | {"recurring_id": rule.pk if rule else None, "due_on": due_on, "created_at": timezone.now()})
    return history.save_many_new(book, rows, actor)


@transaction.atomic(savepoint=False)
def retract_many(book: Book, actor: Actor, entry_ids: Iterable[int]) -> None:
    """Take back the recording of those that are still in the book."""
    live = book.entries.live().filter(pk__in=entry_ids).select_for_update().order_by("pk")
    history.save_many_retracted(list(live.values_list("pk", flat=True)), actor)


@transaction.atomic
def update(book: Book, actor: Actor, entry_id: int, **changes: Any) -> Entry:
    """Change an entry in place. `changes` are fields of a Draft."""
    entry = access_entry(book, entry_id, lock=True)
    before = history.snapshot(entry)
    _fill(book, entry, dataclasses.replace(draft_of(entry), **_outdated(entry, changes) | changes))
    history.save_update(book, entry, before, actor)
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
    raise NotFound(_("There is no such entry."), field="transaction_id", what="entry")


def newest_by(book: Book, actor: Actor) -> EntryQuerySet:
    """The actor's own entries, last made first: those of their thread, if they are in one."""
    entries = book.entries.live().with_names().filter(author=actor.user).order_by("-pk")
    entries = entries.exclude(type=EntryType.TRANSFER, part_of__isnull=False)  # "last" is the bill's own share
    return entries.filter(thread=actor.thread) if actor.thread else entries


def last_entry(book: Book, actor: Actor) -> Entry:
    if entry := newest_by(book, actor).first():
        return entry
    raise NotFound("There is no entry yet.", field="thread_id", what="last_entry")


def draft_of(entry: Entry) -> Draft:
    return Draft(
        type=EntryType(entry.type),
        amount=entry.amount,
        date=entry.date,
        description=entry.description,
        category=entry.category,
        category_type=CategoryType(entry.category_type) if entry.category_type else None,
        account=entry.account,
        to_account=entry.to_account,
        cost=entry.cost,
        tags=tuple(entry.tags.split()),
        instalments=entry.instalments,
    )


def _outdated(entry: Entry, changes: dict[str, Any]) -> dict[str, Any]:
    """The fields that these changes make wrong, with the values that they take instead."""
    outdated: dict[str, Any] = {}
    types = {EntryType(each) for each in (entry.type, changes.get("type", entry.type))}
    if len(types) > 1:
        outdated |= {"to_account": None, "instalments": None}
        if types != {EntryType.EXPENSE, EntryType.REFUND}:
            outdated |= {"category": None, "category_type": None}
    if changes.get("category", entry.category) != entry.category:
        outdated["category_type"] = None
    if entry.cost and (amount := changes.get("amount")):
        outdated["cost"] = cost_of_part(entry, amount) if amount.currency == entry.currency else None
    return outdated


def cost_of_part(entry: Entry, amount: Money) -> Money | None:
    """What another amount would have cost at the rate that this entry did."""
    cost = entry.cost
    return cost and Money(round_minor(Decimal(cost.minor) * amount.minor / entry.amount_minor), cost.currency)


def _fill(book: Book, entry: Entry, draft: Draft) -> None:
    _check(book, draft)
    account, category = draft.account or book.default_account, _category(book, draft)
    for name, value in _content(draft, account, category).items():
        setattr(entry, name, value)
    # The rows themselves, so that their names cost no query.
    entry.account, entry.to_account, entry.category = account, draft.to_account, category  # type: ignore[assignment]


def _category(book: Book, draft: Draft) -> Category | None:
    if draft.type == EntryType.TRANSFER:
        return None
    return draft.category or categories.fallback(book, income=draft.type == EntryType.INCOME)


def _content(draft: Draft, account: Account | None, category: Category | None) -> dict[str, Any]:
    """The columns that a draft decides."""
    cost = draft.cost if draft.cost and draft.cost.currency != draft.amount.currency else None
    return {
        "type": draft.type,
        "date": draft.date,
        "description": draft.description.strip(),
        "amount_minor": draft.amount.minor,
        "currency": draft.amount.currency,
        "cost_minor": cost.minor if cost else None,
        "cost_currency": cost.currency if cost else "",
        "tags": f" {' '.join(sorted(set(map(names.tag, draft.tags))))} " if draft.tags else "",
        "instalments": draft.instalments if draft.instalments != 1 else None,
        "account_id": account.pk if account else None,
        "to_account_id": draft.to_account.pk if draft.to_account else None,
        "category_id": category.pk if category else None,
        "category_type": (draft.category_type or category.type) if category else "",
    }


def _check(book: Book, draft: Draft) -> None:
    entry_amount(draft.amount.major, draft.amount.currency)
    if draft.date.year not in YEARS:
        raise Invalid(f"{YEARS_RULE}.", field="date")
    if len(draft.description) > MAX_DESCRIPTION:
        raise Invalid(f"A description has at most {MAX_DESCRIPTION} characters.", field="description")
    if len(set(draft.tags)) > _MAX_TAGS:
        raise Invalid(_("An entry has at most %(count)d tags.") % {"count": _MAX_TAGS}, field="tags")
    if draft.instalments and draft.type != EntryType.EXPENSE:
        raise Invalid(_("Only an expense has instalments."), field="instalments")
    if draft.to_account == (draft.account or book.default_account):
        raise Invalid(_("Money cannot move to the account that it comes from."), field="to_account")
    for name in ("category", "account", "to_account"):
        if (row := getattr(draft, name)) and row.book_id != book.pk:
            raise Invalid(f"This book has no such {name}.", field=name)
    if draft.type == EntryType.TRANSFER:
        _check_transfer(draft)
    else:
        _check_filed(draft)


def _check_transfer(draft: Draft) -> None:
    if not draft.to_account:
        raise Invalid(_("A transfer goes to another account."), field="to_account")
    if draft.category or draft.category_type:
        raise Invalid(_("A transfer has no category."), field="category")


def _check_filed(draft: Draft) -> None:
    income = draft.type == EntryType.INCOME
    if draft.to_account and (draft.type != EntryType.EXPENSE or draft.to_account.kind not in AccountKind.owed()):
        raise Invalid("Only a transfer, or a payment to a debt, goes to another account.", field="to_account")
    if draft.category_type and (draft.category_type == CategoryType.INCOME) != income:
        raise Invalid("category_type is INCOME exactly when the type is.", field="category_type")
    if draft.category and draft.category.is_income != income:
        wrong = _("%(name)s is a category of spending.") if income else _("%(name)s is a category of income.")
        raise Invalid(wrong % {"name": draft.category.name}, field="category")
