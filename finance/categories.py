"""The categories of a book. They are read through `book.categories.all()`, so a prefetch serves every call."""

from django.db import transaction
from django.utils import timezone

from accounts.errors import Conflict, Invalid
from finance import built_in, names
from finance.models import Book, Category, CategoryType

_FALLBACK_KEYS = {False: "other", True: "other_income"}


def in_use(book: Book, *, income: bool | None = None) -> list[Category]:
    return [each for each in book.categories.all() if not each.removed_at and income in (None, each.is_income)]


def fallback(book: Book, *, income: bool) -> Category:
    """Where an unknown thing goes."""
    return next(each for each in book.categories.all() if each.key == _FALLBACK_KEYS[income])


def is_fallback(key: str | None) -> bool:
    return key in _FALLBACK_KEYS.values()


def is_built_in(key: str) -> bool:
    return key in built_in.CATEGORIES


def find(book: Book, name: str, *, income: bool | None = None) -> Category | None:
    """The category with exactly this name, built-in key, or built-in name in any language."""
    return _by_name(book, income).get(names.fold(name))


def find_near(book: Book, name: str, *, income: bool | None = None) -> Category | None:
    """An exact match, then a partial one, then a typo."""
    known, folded = _by_name(book, income), names.fold(name)
    return known.get(folded) or names.match_part(folded, known) or names.match_typo(folded, known)


def find_or_create(book: Book, name: str, type: CategoryType, *, parent: Category | None = None) -> Category:
    name = names.title_case(names.clean(name, field="category"))
    income = type == CategoryType.INCOME
    if category := find(book, name, income=income):
        return category
    if parent:
        _check_parent(book, parent, income=income)
    same_side = [each for each in CategoryType if (each == CategoryType.INCOME) == income]
    # update_or_create brings back a category of this name that was removed.
    category, _ = book.categories.filter(type__in=same_side).update_or_create(
        folded_name=names.fold(name),
        defaults={"removed_at": None, "parent": parent},
        create_defaults={"book": book, "name": name, "type": type, "parent": parent},
    )
    book.refresh_from_db(fields=["categories"])  # drops the prefetched list, with no query
    return category


@transaction.atomic
def remove(category: Category) -> None:
    """Stop offering the category. Its entries keep it, and its children move to the top."""
    if is_fallback(category.key):
        raise Conflict(f"{category.name} cannot be removed, because unknown things go there.")
    category.children.update(parent=None)
    category.removed_at = timezone.now()
    category.save(update_fields=["removed_at"])


def _check_parent(book: Book, parent: Category, *, income: bool) -> None:
    if parent.book_id != book.pk or parent.removed_at:
        raise Invalid("This book has no such category.", field="parent")
    if parent.parent_id:
        raise Invalid("A child category cannot have children.", field="parent")
    if parent.is_income != income:
        raise Invalid("A child is income exactly when its parent is.", field="parent")


def _by_name(book: Book, income: bool | None) -> dict[str, Category]:
    # Reversed, so that spending wins over a later income category of the same name.
    categories = in_use(book, income=income)[::-1]
    built_in_names = {
        names.fold(name): category
        for category in categories
        if category.key
        for name in (category.key, *built_in.CATEGORIES[category.key].names.values())
    }
    return built_in_names | {category.folded_name: category for category in categories}
