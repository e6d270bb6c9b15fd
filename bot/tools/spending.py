"""Tools that say what has been spent."""

from datetime import date

from bot.tools.context import ToolContext
from bot.tools.registry import Data, tool
from finance import totals
from finance.api.shapes import total_data
from finance.periods import month_of


@tool(category="money")
def ask_balance(context: ToolContext) -> Data:
    """This month's spending, as one sum or by account, as the user prefers."""
    data = month_spending(context, context.today)
    if not context.user.unified_balance:
        entries = totals.in_period(context.book, month_of(context.today))
        by_account = totals.spending_by(context.book, entries, "account__name")
        data["accounts"] = [{"account": name, **total_data(total)} for name, total in by_account.items()]
    return data


def month_spending(context: ToolContext, day: date) -> Data:
    spent = totals.spending(context.book, totals.in_period(context.book, month_of(day)))
    return {"month": f"{day:%Y-%m}", **total_data(spent)}
