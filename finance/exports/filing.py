"""Gives a file's accounts, categories and settings their places in a book."""

from collections import Counter
from dataclasses import fields, replace
from typing import Any
from uuid import uuid4

from accounts.models import User
from finance import accounts, built_in, categories, journal, names
from finance.access import Access
from finance.currencies import valuation
from finance.exports.checks import refusal
from finance.exports.layout import REFERENCES, TABLES, AccountRow, CategoryRow, Contents
from finance.exports.matching import Twin
from finance.models import Account, Category, CategoryType

Places = dict[str, dict[int, Any]]  # by table, from the file's id to the book's row

_IN_ENTRIES = {"accounts": ("account", "to_account"), "categories": ("category",)}  # the fields that point there


def columns(row: Any, places: Places, *, but: tuple[str, ...] = ()) -> dict[str, Any]:
    """A row's fields as its model takes them."""
    values = {each.name: getattr(row, each.name) for each in fields(row) if each.name not in ("id", *but)}
    return {
        name: places[REFERENCES[name]][value] if name in REFERENCES and value is not None else value
        for name, value in values.items()
    }


class Filing:
    """An unused book becomes the file's. In any other, what is there stays as it is, and what is missing is added."""

    def __init__(self, access: Access, contents: Contents, twins: dict[int, Twin]) -> None:
        self._access, self._book, self._contents, self._twins = access, access.book, contents, twins
        self._is_unused = self._book_is_unused()
        self.places: Places = {table: {} for table in REFERENCES.values()}
        self.added: Counter[str] = Counter()

    def run(self) -> None:
        contents = self._contents
        self._take_currency()
        self._place_accounts()
        self._place_categories()
        if self._is_unused and contents.settings:
            journal.update(self._access, self._book, **columns(contents.settings, self.places))
            User.objects.filter(pk=self._access.user.pk).update(**contents.preferences)

    def _book_is_unused(self) -> bool:
        book = self._book
        plans = (table for name, table in TABLES.items() if name not in ("accounts", "categories", "goal_additions"))
        return (
            not book.entries.live().exists()
            and book.accounts.live().count() == book.memberships.count() == 1
            and not any(each.model._default_manager.filter(removed_at=None, **{each.path: book}) for each in plans)
        )

    def _take_currency(self) -> None:
        book, currency = self._book, self._contents.currency
        if currency != book.currency and self._is_unused:
            book.currency = currency
            book.save(update_fields=["currency"])
            User.objects.filter(membership__book=book).update(currency=currency)
            valuation.revalue(book)
            # Like any change of currency it cannot be undone, so it stays out of the restore's own batch.
            book.plan_changes.update(model="")
            journal.log_barrier(replace(self._access, actor=replace(self._access.actor, batch=uuid4())))
        elif currency != book.currency and self._contents.settings:
            message = (
                f"The file's balances and plans are in {currency}, and your book is in {book.currency}. "
                "Change the book's currency first, or send the CSV export, which has only the entries."
            )
            raise refusal(message, "other_currency", currency=currency)

    def _place_accounts(self) -> None:
        existing = list(self._book.accounts.all())
        exact = {(each.kind, each.folded_name, each.removed_at): each for each in existing}
        rows: list[AccountRow] = self._wanted("accounts")
        named = {row.id: exact.get((row.kind, names.fold(row.name), row.removed_at)) for row in rows}
        renamed = self._renamed("accounts", existing, {each.pk for each in named.values() if each})
        nicknames = accounts.by_name([each for each in existing if not each.removed_at])
        takes_over = self._is_unused and self._contents.settings
        for row in rows:
            values = columns(row, self.places)
            nicknamed = nicknames.get(names.fold(row.name))
            account = (
                named[row.id]
                or renamed.get(row.id)
                or (nicknamed if nicknamed and nicknamed.kind == row.kind else None)
            )
            if takes_over and row is rows[0] and self._book.default_account:
                account = journal.update(self._access, self._book.default_account, **values)
            elif takes_over or not account:
                account = self._create("accounts", Account(book=self._book, **values))
            self.places["accounts"][row.id] = account

    def _place_categories(self) -> None:
        rows: list[CategoryRow] = sorted(self._wanted("categories"), key=lambda row: not row.key)
        existing = list(self._book.categories.all())
        folded = {names.fold(row.name) for row in self._contents.tables["categories"]}
        renamed = self._renamed("categories", existing, {each.pk for each in existing if each.folded_name in folded})
        to_nest = []
        for row in rows:
            values = columns(row, self.places, but=("parent",))
            side = [each for each in existing if each.is_income == (row.type == CategoryType.INCOME)]
            namesake = next((each for each in side if each.folded_name == names.fold(row.name)), None)
            keyed = next((each for each in side if row.key and each.key == row.key), None)
            category = (keyed or namesake) if self._contents.settings else (namesake or keyed)
            category = category or (renamed[row.id] if renamed.get(row.id) in side else None)
            if not category:
                existing.append(category := self._create("categories", Category(book=self._book, **values)))
                to_nest.append(row)
            elif self._is_unused or (category.removed_at and not row.removed_at and self._contents.settings):
                self._take_over(category, row, namesake)
                to_nest.append(row)
            self.places["categories"][row.id] = category
        self._nest(to_nest, existing)

    def _take_over(self, category: Category, row: CategoryRow, namesake: Category | None) -> None:
        is_fallback = categories.is_fallback(category.key)
        changes: dict[str, Any] = {"removed_at": None if is_fallback else row.removed_at, "parent": None}
        if self._is_unused and self._contents.settings:
            changes |= {"name": row.name, "type": row.type}
            if namesake and namesake != category:  # it gets its own name when its turn comes
                journal.update(self._access, namesake, name=f"{namesake.name[:80]} ({namesake.pk})")
        elif self._is_unused and not namesake and row.name not in built_in.CATEGORIES[category.key].names.values():
            changes["name"] = row.name
        journal.update(self._access, category, **changes)

    def _nest(self, rows: list[CategoryRow], existing: list[Category]) -> None:
        for row in rows:
            category, parent = self.places["categories"][row.id], self.places["categories"].get(row.parent or 0)
            if not parent or parent == category or parent.is_income != category.is_income:
                continue
            has_children = any(each.parent_id == category.pk and not each.removed_at for each in existing)
            if category.removed_at or not (parent.parent_id or has_children):
                journal.update(self._access, category, parent=parent)

    def _wanted(self, table: str) -> list[Any]:
        """From a file of entries alone, only what the new ones need."""
        rows = self._contents.tables[table]
        if self._contents.settings:
            return rows
        new = [row for index, row in enumerate(self._contents.entries) if index not in self._twins]
        used = {getattr(entry, name) for entry in new for name in _IN_ENTRIES[table]}
        if table == "accounts":
            used |= {share.account for entry in new for share in entry.shares}
        else:
            used |= {row.parent for row in rows if row.id in used}
        return [row for row in rows if row.id in used]

    def _renamed(self, table: str, existing: list[Any], claimed: set[int]) -> dict[int, Any]:
        """What has been renamed since the export is known by the entries that it had then."""
        unclaimed = {each.pk: each for each in existing if each.pk not in claimed and not getattr(each, "key", "")}
        return {
            getattr(self._contents.entries[index], name): unclaimed[pk]
            for index, twin in self._twins.items()
            for name in _IN_ENTRIES[table]
            if (pk := getattr(twin, name)) in unclaimed
        }

    def _create(self, table: str, row: Any) -> Any:
        self.added[table] += 1
        return journal.create(self._access, row)
