"""Prices, candles, fundamentals and news."""

from collections import Counter
from decimal import Decimal
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field

from accounts.plans import Plan
from bot.tools.markets.common import SymbolText, heading, reads, resolve, usual_timeframe
from bot.tools.registry import Data, ToolContext
from bot.tools.traits import Limits
from finance.markets import candles, fundamentals, news, quotes, sentiment, shapes

_Timeframe = Annotated[candles.Timeframe, BeforeValidator(usual_timeframe)]


@reads(limits=Limits(60), cache_seconds=5)
def get_price(context: ToolContext, symbol: SymbolText) -> Data:
    """The last price of a share, a fund, an index, a coin or a currency."""
    found = resolve(context, symbol)
    quote = quotes.latest_for(context.book, found, context.today)
    return {
        **heading(context, found, quote.as_of, quote.is_stale),
        **_figures(quote, "price", "change_24h", "change_percent", "volume"),
        "currency": quote.currency,
        "source": quote.source,
        "rate_date": quote.as_of.astimezone(ZoneInfo(found.zone)).date() if quote.is_daily else None,
    }


@reads(limits=Limits(30))
def get_ohlcv(
    context: ToolContext,
    symbol: SymbolText,
    timeframe: _Timeframe = "1d",
    limit: Annotated[int, Field(ge=1, le=500)] = 100,
) -> Data:
    """A symbol's price history as candles, oldest first and adjusted for splits."""
    found = resolve(context, symbol)
    history = candles.history(found, timeframe, limit)
    rows = [
        {"timestamp": bar.start, **_figures(bar, "open", "high", "low", "close", "volume"), "is_final": bar.is_final}
        for bar in history.candles
    ]
    return {
        **heading(context, found, history.fetched_at, history.is_stale),
        "currency": history.currency,
        "source": history.source,
        "timeframe": timeframe,
        "count": len(rows),
        "candles": rows,
    }


@reads(limits=Limits(20))
def get_fundamentals(context: ToolContext, symbol: SymbolText) -> Data:
    """A company's P/E, earnings per share, yearly revenue, market value and dividend. An unknown one is null."""
    found = resolve(context, symbol)
    figures, source, fetched_at, is_stale = fundamentals.latest(found)
    return {**heading(context, found, fetched_at, is_stale), **_figures(figures, *figures._fields), "source": source}


@reads(limits=Limits(10), cache_seconds=300, reads_outside=True)
def get_news(
    context: ToolContext, symbol: SymbolText, limit: Annotated[int, Field(ge=1, le=news.MOST_ITEMS)] = 5
) -> Data:
    """The latest news of a symbol, each item with its headline's sentiment."""
    found = resolve(context, symbol)
    latest = news.latest(found)
    items = [
        item._asdict() | {"published_at": shapes.timestamp(context.user, item.published_at), **_tone([item])}
        for item in latest.items[:limit]
    ]
    return {
        **heading(context, found, latest.fetched_at, latest.is_stale),
        "source": ", ".join(latest.sources),
        "sentiment_method": sentiment.METHOD,
        "count": len(items),
        "news": items,
    }


@reads(plan=Plan.PRO, limits=Limits(20), cache_seconds=300)
def get_sentiment(context: ToolContext, symbol: SymbolText) -> Data:
    """The tone of a symbol's recent headlines across all sources, from -1 to 1, with its method and count."""
    found = resolve(context, symbol)
    latest = news.latest(found)
    labels = Counter(_tone([item])["sentiment"] for item in latest.items)
    by_source = {name: [item for item in latest.items if item.source == name] for name in latest.sources}
    return {
        **heading(context, found, latest.fetched_at, latest.is_stale),
        **_tone(latest.items),
        "count": len(latest.items),
        **{label: labels[label] for label in ("positive", "neutral", "negative")},
        "method": sentiment.METHOD,
        "method_description": sentiment.METHOD_DESCRIPTION,
        "source": ", ".join(latest.sources),
        "sources": [{"source": name, "count": len(items), **_tone(items)} for name, items in by_source.items()],
    }


def _figures(holder: Any, *names: str) -> Data:
    """Decimals with no exponent, however small."""
    values = {name: getattr(holder, name) for name in names}
    return {name: f"{value:f}" if isinstance(value, Decimal) else value for name, value in values.items()}


def _tone(items: list[news.Item]) -> Data:
    """With no news there is no score, which is not the same as a neutral one."""
    score = sentiment.mean([sentiment.score(item.title) for item in items]) if items else None
    return {"sentiment": None if score is None else sentiment.label(score), "score": score}
