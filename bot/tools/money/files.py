"""Tools whose answer, in a chat, comes with a file."""

from typing import Literal

from django.conf import settings

from bot.tools.money.common import month_spending, reads
from bot.tools.registry import Data, Limits, ToolContext
from finance import totals
from finance.api.shapes import BudgetShape
from finance.fields import Month
from finance.models import BudgetPeriod
from finance.periods import month_of
from finance.planning import budgets


@reads()
def get_month_chart(context: ToolContext, month: Month | None = None) -> Data:
    """A month's spending by category and against its budgets, which a chat shows as a picture. Default: this one."""
    book, period = context.book, month_of(month or context.today)
    day = min(max(context.today, period.first), period.last)
    monthly = [each for each in budgets.in_force(book, day) if each.period == BudgetPeriod.MONTHLY and not each.is_cap]
    standing = {each.budget.category_id: BudgetShape.of(each) for each in budgets.statuses(book, monthly, day)}
    known = {each.pk: each for each in book.categories.all()}
    spent: dict[int, int] = {}
    for (category_id,), total in totals.spending_by(book, totals.in_period(book, period), "category").items():
        # A child is drawn within its parent, as the parent's budget counts it.
        shown = known[category_id].parent_id or category_id
        spent[shown] = spent.get(shown, 0) + total.amount.minor
    rows = [
        {"category": known[category_id].name, "total_minor": minor, "budget": standing.get(category_id)}
        for category_id, minor in sorted(spent.items(), key=lambda pair: -pair[1])
        if minor > 0
    ]
    return month_spending(context, day) | {"budget": standing.get(None), "categories": rows}


@reads(limits=Limits(5, 30, 100))
def export_data(context: ToolContext, format: Literal["xlsx", "csv", "json", "beancount"] = "xlsx") -> Data:
    """The user's data as a file, which a chat attaches. Only JSON has everything."""
    site = settings.SITE_URL
    return {"format": format, "url": f"{site}/api/exports/{format}", "page": f"{site}/imports"}
