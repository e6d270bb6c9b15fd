from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Field

from bot.tools.markets.arguments import Price
from bot.tools.registry import Data, ToolContext, tool
from bot.tools.traits import Limits
from finance.markets import calculators
from finance.markets.shapes import figure

_LIMITS = Limits(100)


def _a_fraction(risk: Decimal) -> Decimal:
    if risk > 1:
        raise ValueError("Give a fraction of at most 1: 0.02 is 2%")
    return risk


_Risk = Annotated[Price, Field(description="A fraction: 0.02 is 2%."), AfterValidator(_a_fraction)]


@tool(category="markets", limits=_LIMITS)
def calculate_position_size(
    context: ToolContext,
    capital: Price,
    entry_price: Price,
    stop_loss_price: Price,
    risk_percent: _Risk = Decimal("0.02"),
) -> Data:
    """How many shares risk a given part of the capital. A stop above the entry means a short."""
    size = calculators.position_size(capital, entry_price, stop_loss_price, risk_percent)
    given = {"capital": capital, "entry_price": entry_price, "stop_loss_price": stop_loss_price}
    exceeds = size.affordable_quantity < size.quantity
    return _data(**size._asdict(), **given, risk_percent=risk_percent, exceeds_capital=exceeds)


@tool(category="markets", limits=_LIMITS)
def calculate_risk_reward(
    context: ToolContext, entry_price: Price, stop_loss_price: Price, take_profit_price: Price
) -> Data:
    """What a trade would gain for each unit that it risks, long or short."""
    return _data(**calculators.risk_reward(entry_price, stop_loss_price, take_profit_price)._asdict())


def _data(**values: object) -> Data:
    return {name: figure(value) if isinstance(value, Decimal) else value for name, value in values.items()}
