"""What the tools that read a market's data share."""

from datetime import datetime
from functools import partial
from typing import Annotated, Any

from pydantic import Field

from bot.tools.registry import Data, ToolContext, tool
from finance.markets import catalogue, shapes, symbols
from finance.markets.models import Symbol

_OTHER_SPELLINGS = {
    **{"1H": "1h", "60m": "1h", "4H": "4h", "1D": "1d", "daily": "1d"},
    **{"1W": "1w", "1wk": "1w", "weekly": "1w"},
}

SymbolText = Annotated[
    str, Field(min_length=1, max_length=symbols.MAX_LENGTH, description="AAPL, BTC/USD, USD/CLP or a company's name.")
]


def _has_a_sources_name(context: ToolContext, data: Data) -> bool:
    """Whoever lists a coin chooses its name."""
    return data["name"] != data["symbol"] and not catalogue.by_name(data["name"])


reads = partial(tool, category="markets", is_slow=True, reads_outside=_has_a_sources_name)


def usual_timeframe(given: Any) -> Any:
    return _OTHER_SPELLINGS.get(str(given), given)


def resolve(context: ToolContext, text: str) -> Symbol:
    return symbols.resolve(text, home=context.book.currency)


def heading(context: ToolContext, symbol: Symbol, as_of: datetime, is_stale: bool) -> Data:
    named = {"symbol": symbol.code, "name": symbol.name, "kind": symbol.kind}
    return named | {"as_of": shapes.timestamp(context.user, as_of), "is_stale": is_stale}
