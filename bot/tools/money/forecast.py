from typing import Literal

from bot.tools.money.common import reads
from bot.tools.registry import Data, ToolContext
from finance.api.shapes import BudgetShape, FlowShape
from finance.fields import Arguments
from finance.inputs import Purchase
from finance.planning import forecast


class Assumptions(Arguments):
    """The only ones on offer: cash never counts."""

    cash_available_definition: Literal["BANK_BALANCE_ONLY"] = "BANK_BALANCE_ONLY"
    include_cash: Literal[False] = False


@reads()
def get_forecast(context: ToolContext) -> Data:
    """The bank balance for each of the next 60 days, from bills and recurring entries, and its lowest point."""
    ahead = forecast.forecast(context.book, context.today)
    days = {day: {"date": day, "balance_minor": minor} for day, minor in ahead.balances.items()}
    return {
        "currency": context.book.currency,
        "opening_minor": ahead.opening_minor,
        "lowest": days[ahead.lowest_day],
        "days": list(days.values()),
        "flows": list(map(FlowShape.of, ahead.flows)),
    }


@reads()
def simulate_purchase(context: ToolContext, purchase: Purchase, assumptions: Assumptions | None = None) -> Data:
    """Whether a purchase fits the budgets and leaves the bank enough for the next 30 days. Writes nothing."""
    verdict = forecast.can_afford(context, purchase)
    cap = next((status for status in verdict.budgets if status.budget.is_cap), None)
    return {
        "affordable": not verdict.reasons,
        "reasons": verdict.reasons,
        "amount_minor": purchase.amount_minor,
        "variable_cap_minor": cap.limit_minor if cap else None,
        "variable_remaining_minor": cap.remaining_minor if cap else None,
        "next_obligations": [FlowShape.of(flow, -1) for flow in verdict.obligations],
        "obligations_minor": verdict.obligations_minor,
        "bank_minor": verdict.bank_minor,
        "bank_after_minor": verdict.bank_minor - purchase.amount_minor,
        "budgets": list(map(BudgetShape.of, verdict.budgets)),
    }
