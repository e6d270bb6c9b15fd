from contextlib import suppress

from accounts.errors import NotFound
from bot.tools.groups import is_in_a_group
from bot.tools.money.common import month_spending, reads, writes
from bot.tools.registry import Data, ToolContext
from finance import balances
from finance.api.shapes import BudgetShape, total_data
from finance.fields import Minor, Month, Name
from finance.inputs import NewBudget
from finance.models import Budget, BudgetPeriod
from finance.planning import budgets


@writes()
def set_budget(context: ToolContext, given: NewBudget) -> Data:
    """Set or change a daily, weekly, monthly or pay-cycle budget, overall or for a category. Makes no entry."""
    return {"budgets": _standing(context, [budgets.set_budget(context, given)])}


@writes()
def set_budget_cap(context: ToolContext, variable_cap_minor: Minor, effective_month: Month) -> Data:
    """Cap each month's VARIABLE spending, from a month on and until a later cap."""
    cap = budgets.set_cap(context, variable_cap_minor, effective_month)
    return {"variable_cap_minor": cap.amount_minor, "effective_month": f"{cap.starts_on:%Y-%m}"}


@writes()
def remove_budget(context: ToolContext, period: BudgetPeriod | None = None, category: Name | None = None) -> Data:
    """Remove a budget. With no category, the overall one."""
    return {"removed": _standing(context, [budgets.remove_matching(context, period, category)])}


@reads()
def ask_budget_status(context: ToolContext, period: BudgetPeriod | None = None, category: Name | None = None) -> Data:
    """What is left of each budget, or by how much it is over, and what that is per day until its period ends."""
    book, today = context.book, context.today
    # Someone with only a monthly budget who asks about today still wants to know.
    found = budgets.select(book, today, period, category) or budgets.select(book, today, None, category)
    standing = _standing(context, found or budgets.in_force(book, today))
    data: Data = {"budgets": standing, "spending": month_spending(context, today)}
    if not (standing or is_in_a_group(context)):  # then what is left is what the bank holds, if that is known
        with suppress(NotFound):
            data["bank"] = total_data(balances.in_the_bank(book))
    return data


def _standing(context: ToolContext, found: list[Budget]) -> list[BudgetShape]:
    return [BudgetShape.of(status) for status in budgets.statuses(context.book, found, context.today)]
