"""Turns the category that a call names into one of the book's."""

from bot.language import KnownCategory, guess_category
from bot.tools.context import ToolContext
from finance import categories
from finance.models import Book, Category, CategoryType


def known_categories(book: Book) -> list[KnownCategory]:
    return [KnownCategory(each.name, each.key or None, each.is_income) for each in categories.in_use(book)]


def lenient_category(context: ToolContext, name: str | None, description: str, *, income: bool | None) -> Category:
    """The nearest category to a name, or else a new one. With no name, the one that the description suggests."""
    book = context.book
    if not name:
        known = known_categories(book)
        name = guess_category(description, locale=context.user.locale, categories=known, income=bool(income))
    if name and (found := categories.find_near(book, name, income=income)):
        return found
    if name and not categories.is_built_in(name):
        return categories.find_or_create(book, name, CategoryType.INCOME if income else CategoryType.VARIABLE)
    return categories.fallback(book, income=bool(income))


def exact_category(book: Book, name: str, type: CategoryType | None, *, income: bool) -> Category:
    """The category of exactly this name, which is created if it is new."""
    if categories.is_fallback(name):
        return categories.fallback(book, income=income)
    # A name known only on the other side is handed on, for the ledger to refuse, unless its type was stated.
    found = categories.find(book, name, income=income) or (None if type else categories.find(book, name))
    return found or categories.find_or_create(
        book, name, type or (CategoryType.INCOME if income else CategoryType.VARIABLE)
    )
