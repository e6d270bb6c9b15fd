"""Fits the categories that a user listed to those that their book has. A name is used once on each side of a book."""

from collections.abc import Sequence

from bot.web.onboarding.answers import CategoryAnswer, ChildAnswer
from finance import categories, journal, names
from finance.access import Access
from finance.models import Category, CategoryType


def plant(access: Access, listed: Sequence[CategoryAnswer]) -> None:
    if not listed:
        return
    tree = _Tree(access)
    # Parents first, so that no child takes a name that is also listed at the top.
    parents = [tree.place(each, None) for each in listed]
    for parent, each in zip(parents, listed, strict=True):
        for child in each.children or ():
            tree.place(child, parent)
    access.book.refresh_from_db(fields=["categories"])


class _Tree:
    def __init__(self, access: Access) -> None:
        self._access = access
        self._known = {income: categories.by_name(access.book, income) for income in (False, True)}
        self._placed: set[int] = set()

    def place(self, given: ChildAnswer, parent: Category | None) -> Category:
        name = names.clean(given.name, field="name")
        type = given.type or (CategoryType(parent.type) if parent else None)
        if parent and (type == CategoryType.INCOME) != parent.is_income:
            type = CategoryType(parent.type)  # a child is income exactly when its parent is
        found = self._find(name, type)
        if found and found == parent:
            return found
        if found and parent and not self._may_move(found, parent):
            # Several parents may each have an "Other".
            name = f"{parent.name[:40]}: {name}"[: names.MAX_LENGTH]
            if (found := self._find(name, type)) and not self._may_move(found, parent):
                return found
        category = found or self._create(name, type or CategoryType.VARIABLE, parent)
        if category.parent_id != (parent.pk if parent else None):
            journal.update(self._access, category, parent=parent)
        self._placed.add(category.pk)
        return category

    def _find(self, name: str, type: CategoryType | None) -> Category | None:
        sides = [type == CategoryType.INCOME] if type else [False, True]
        return next(filter(None, (self._known[side].get(names.fold(name)) for side in sides)), None)

    def _may_move(self, category: Category, parent: Category) -> bool:
        if category.parent_id == parent.pk:
            return True
        is_needed = category.pk in self._placed or categories.is_fallback(category.key)
        return not (is_needed or category.children.filter(removed_at=None).exists())

    def _create(self, name: str, type: CategoryType, parent: Category | None) -> Category:
        category = categories.create(self._access.book, name, type, parent=parent)
        journal.log_creation(self._access, category)
        self._known[category.is_income] |= {category.folded_name: category, names.fold(name): category}
        return category
