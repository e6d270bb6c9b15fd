"""What the money tools share."""

from datetime import date
from functools import partial
from typing import Any

from django.db.models import Q

from bot.language import KnownCategory, guess_category
from bot.tools import vocabulary
from bot.tools.registry import Data, ToolContext, tool
from bot.tools.traits import Limits
from finance import categories, rules, totals
from finance.api.shapes import BudgetShape, entry_data, total_data
from finance.currencies import fetching
from finance.models import Book, Category, Entry
from finance.money import Money, currency_code, entry_amount
from finance.periods import month_of
from finance.planning import budgets, settling


def _fetch_rate(context: ToolContext, arguments: Any) -> None:
    """So that the reply can already give a foreign amount's value."""
    given = getattr(arguments, "patch", None) or getattr(arguments, "transaction", None) or arguments
    fetching.ensure_for(context, given)


reads = partial(tool, category="money")
writes = partial(tool, category="money", writes=True, undoable=True)
# One message may hold 50 entries.
writes_entries = partial(writes, limits=Limits(300, 3_000, 10_000), beforehand=_fetch_rate)


def quotes_others(context: ToolContext, data: Data) -> bool:
    """Whether descriptions in this data may be a bank's, or another member's."""
    if not (data.get("transactions") or data.get("group_by") == "merchant"):
        return False
    entries = context.book.entries.all()
    if "transactions" in data:
        entries = entries.filter(pk__in=[each["id"] for each in data["transactions"]])
    return entries.filter(Q(source="import") | ~Q(author=context.user)).exists()


def question(missing: str) -> Data:
    return {"stored": False, "missing_fields": [missing]}


def typed_amount(context: ToolContext, given: Any) -> Money | None:
    """The `amount` and `currency` of a lenient tool. None when it has to ask."""
    if given.amount is None:
        return None
    return entry_amount(given.amount, currency_code(given.currency or context.book.currency))


def stored(context: ToolContext, entry: Entry) -> Data:
    data = {"stored": True, "transaction_id": entry.pk, **entry_data(entry), **aftermath(context, entry)}
    return data | ({"replaces_automatic": True} if settling.replaced_another(entry, context.actor) else {})


def aftermath(context: ToolContext, entry: Entry) -> Data:
    """What the entry's month has cost, and what is left of the budgets that it counts against."""
    book = context.book
    is_spending = entry.type in ("EXPENSE", "REFUND")
    in_force = budgets.in_force(book, context.today) if is_spending else []
    touched = [each for each in in_force if budgets.covers(book, each, entry.category_id, entry.category_type)]
    statuses = [each for each in budgets.statuses(book, touched, context.today) if entry.date in each.period]
    return {"month_spending": month_spending(context, entry.date), "budgets": list(map(BudgetShape.of, statuses))}


def month_spending(context: ToolContext, day: date) -> Data:
    spent = totals.spending_in(context.book, month_of(day))
    return {"month": f"{day:%Y-%m}", **total_data(spent)}


def known_categories(book: Book) -> list[KnownCategory]:
    return [KnownCategory(each.name, each.key or None, each.is_income) for each in categories.in_use(book)]


def category_for(context: ToolContext, name: str | None, description: str, *, income: bool | None) -> Category:
    """The named category. With none, or `other`, the one that the book's rules or the vocabulary suggest."""
    book = context.book
    is_unfiled = not name or categories.is_fallback(name)
    if is_unfiled and (learned := rules.category_for(book, description, income=income)):
        return learned
    if not name:
        user, known = context.user, known_categories(book)
        taught = vocabulary.taught_to(user)
        name = guess_category(description, locale=user.locale, categories=known, income=bool(income), taught=taught)
    return categories.lenient(book, name, income=income)
