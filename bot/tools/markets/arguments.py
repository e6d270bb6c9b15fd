"""What the tools of trading, alerts and the calculators take."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Decimal
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from accounts.errors import Invalid, NotFound
from bot.tools.registry import ToolContext
from finance.markets import symbols
from finance.markets.models import Symbol
from finance.markets.paper.rules import DECIMALS

_A_FLOATS_DIGITS = 14


def _at_most(places: int) -> AfterValidator:
    def check(value: Decimal) -> Decimal:
        ways = [value, Decimal(f"{value:.15g}")]  # a program's 0.1 + 0.2 means 0.3
        if len(value.normalize().as_tuple().digits) >= _A_FLOATS_DIGITS:  # and its 1000 / 150 has no end
            ways.append(ways[-1].quantize(Decimal(1).scaleb(-places), ROUND_DOWN))
        for meant in ways:
            if meant and meant == round(meant, places):
                return Decimal(f"{meant.normalize():f}")
        raise ValueError(f"Give at most {places} decimals")

    return AfterValidator(check)


def _as_a_key(value: Any) -> Any:
    return "_".join(value.lower().replace("-", " ").split()) if isinstance(value, str) else value


ANY_CASE = BeforeValidator(_as_a_key)

Price = Annotated[Decimal, Field(gt=0, lt=10**12), _at_most(12)]
Quantity = Annotated[Decimal, Field(gt=0, lt=10**12), _at_most(DECIMALS)]


def stored_symbol(context: ToolContext, text: str, *, home: str = "") -> Symbol:
    """For a transaction or a filter: it never uses the network."""
    return symbols.require_known(text, home=home or context.book.currency)


def sole_id(ids: Sequence[int], what: str) -> int:
    """For someone who names an order or an alert by its symbol."""
    field = f"{what}_id"
    if not ids:
        raise NotFound(f"You have no waiting {what} on this symbol.", field="symbol", what=what)
    if len(ids) > 1:
        options = [f"#{each}" for each in ids]
        raise Invalid(f"There are several. Give the {field}.", field=field, reason="which_number", options=options)
    return ids[0]
