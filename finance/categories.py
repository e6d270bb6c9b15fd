"""The categories of a book. They are read through `book.categories.all()`, so a prefetch serves every call."""

from functools import cache

from django.utils.translation import gettext as _

from accounts.errors import Conflict, Invalid, NotFound
from finance import built_in, journal, names
from finance.access import Access
from finance.inputs import CategoryPatch, NewCategory
from finance.models import Book, Category, CategoryType

_FALLBACK_KEYS = {False: "other", True: "other_income"}


def in_use(book: Book, *, income: bool | None = None) -> list[Category]:
    return [each for each in book.categories.all() if not each.removed_at and income in (None, each.is_income)]


def fallback(book: Book, *, income: bool) -> Category:
    """Where an unknown thing goes."""
    return next(each for each in book.categories.all() if each.key == _FALLBACK_KEYS[income])


def is_fallback(key: str | None) -> bool:
    return key in _FALLBACK_KEYS.values()


def is_unfiled(category: Category | None) -> bool:
    return not category or is_fallback(category.key)


def find(book: Book, name: str, *, income: bool | None = None) -> Category | None:
    """The category with exactly this name, built-in key, or built-in name in any language."""
    return by_name(book, income).get(names.fold(name))


def find_near(book: Book, name: str, *, income: bool | None = None) -> Category | None:
    """An exact match, then a partial one, then a typo."""
    return names.match_near(name, by_name(book, income))


def require(book: Book, name: str, *, income: bool | None = None, field: str = "category") -> Category:
    if category := find_near(book, name, income=income):
        return category
    raise NotFound("This book has no such category.", field=field, what="category", name=name)


def lenient(book: Book, name: str | None, *, income: bool | None) -> Category:
    """The nearest category to a name, or else a new one. With no name, where unknown things go."""
    if name and (found := find_near(book, name, income=income)):
        return found
    if name and name not in built_in.CATEGORIES:
        return find_or_create(book, name, CategoryType.INCOME if income else CategoryType.VARIABLE)
    return fallback(book, income=bool(income))


def exact(book: Book, name: str, type: CategoryType | None, *, income: bool) -> Category:
    """The category of exactly this name, which is created if it is new."""
    if is_fallback(name):
        return fallback(book, income=income)
    # A name known only on the other side is handed on, for the ledger to refuse, unless its type was stated.
    found = find(book, name, income=income) or (None if type else find(book, name))
    return found or find_or_create(book, name, type or (CategoryType.INCOME if income else CategoryType.VARIABLE))


def with_children(book: Book, category_id: int) -> set[int]:
    return {each.pk for each in book.categories.all() if category_id in (each.pk, each.parent_id)}


def find_or_create(book: Book, name: str, type: CategoryType, *, parent: Category | None = None) -> Category:
    name = names.title_case(names.clean(name, field="category"))
    income = type == CategoryType.INCOME
    if category := find(book, name, income=income):
        return category
    if parent:
        _check_parent(book, parent, income=income)
    return create(book, name, type, parent=parent)


def create(book: Book, name: str, type: CategoryType, *, parent: Category | None) -> Category:
    """For a caller that has checked the name and the parent."""
    name, income = names.title_case(name), type == CategoryType.INCOME
    same_side = [each for each in CategoryType if (each == CategoryType.INCOME) == income]
    # update_or_create brings back a category of this name that was removed.
    category, _is_new = book.categories.filter(type__in=same_side).update_or_create(
        folded_name=names.fold(name),
        defaults={"removed_at": None, "parent": parent},
        create_defaults={"book": book, "name": name, "type": type, "parent": parent},
    )
    book.refresh_from_db(fields=["categories"])  # drops the prefetched list, with no query
    return category


def add(access: Access, given: NewCategory) -> Category:
    book = access.book
    parent = require(book, given.parent, field="parent") if given.parent else None
    type = given.type or CategoryType(parent.type if parent else CategoryType.VARIABLE)
    if find(book, given.name, income=type == CategoryType.INCOME):
        raise Conflict(_("This book already has that category."), field="name", reason="name_taken")
    category = find_or_create(book, given.name, type, parent=parent)
    journal.log_creation(access, category)
    # One that was removed comes back with the type that it had.
    return journal.update(access, category, type=type) if given.type or parent else category


def change(access: Access, category: Category, patch: CategoryPatch) -> Category:
    """A new type applies to later entries. Earlier ones keep theirs."""
    changes = patch.changes()
    if patch.name:
        changes["name"] = names.title_case(names.clean(patch.name, field="name"))
    if patch.type and (patch.type == CategoryType.INCOME) != category.is_income:
        raise Invalid(_("A category cannot move between income and spending."), field="type")
    if patch.parent:
        changes["parent"] = parent = require(access.book, patch.parent, field="parent")
        if parent == category or category.children.filter(removed_at=None).exists():
            raise Invalid(_("A child category cannot have children."), field="parent")
        _check_parent(access.book, parent, income=category.is_income)
    return journal.update(access, category, **changes)


def remove(access: Access, category: Category) -> None:
    """Stop offering the category. Its entries keep it, its children move to the top, and its budgets and rules go.

    Its recurring entries move to its parent, or else to where unknown things go.
    """
    if is_fallback(category.key):
        raise Conflict(
            _("%(name)s cannot be removed, because unknown things go there.") % {"name": category.name},
            field="name",
            reason="needed",
        )
    for child in category.children.all():
        journal.update(access, child, parent=None)
    for dependent in (*category.budgets.live(), *category.rules.live()):
        journal.remove(access, dependent)
    heir = category.parent or fallback(access.book, income=category.is_income)
    for recurring in access.book.recurring.live().filter(category=category):
        journal.update(access, recurring, category=heir)
    journal.remove(access, category)
    access.book.refresh_from_db(fields=["categories"])


def _check_parent(book: Book, parent: Category, *, income: bool) -> None:
    if parent.book_id != book.pk or parent.removed_at:
        raise Invalid("This book has no such category.", field="parent")
    if parent.parent_id:
        raise Invalid(_("A child category cannot have children."), field="parent")
    if parent.is_income != income:
        raise Invalid(_("A child is income exactly when its parent is."), field="parent")


def by_name(book: Book, income: bool | None) -> dict[str, Category]:
    # Reversed, so that spending wins over a later income category of the same name.
    categories = in_use(book, income=income)[::-1]
    built_in_names = {name: each for each in categories if each.key for name in _built_in_names(each.key)}
    return built_in_names | {category.folded_name: category for category in categories}


@cache
def _built_in_names(key: str) -> list[str]:
    return [names.fold(name) for name in (key, *built_in.CATEGORIES[key].names.values())]
