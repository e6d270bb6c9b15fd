"""A symbol's candles: fetched, stored, and always given in today's shares."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from math import prod
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from finance.markets import sources, splits
from finance.markets.models import Candle, Series, Symbol
from finance.markets.models.data import LIVE_FOR
from finance.markets.paper.rules import price_after
from finance.markets.sources import reading
from finance.markets.sources.base import SPANS, Bar, Timeframe

__all__ = ["MOST_KEPT", "Bar", "History", "Timeframe", "history", "record", "stored"]

MOST_KEPT = 1_500  # of one symbol and timeframe
_ASK_EVERY = timedelta(minutes=5)
_LONGEST_CLOSURE = timedelta(days=5)
_AGREEMENT = Decimal("0.02")


@dataclass(frozen=True)
class History:
    candles: list[Bar]  # oldest first; the last may be in progress
    currency: str
    source: str
    fetched_at: datetime
    is_stale: bool

    @property
    def finished(self) -> list[Bar]:
        return [candle for candle in self.candles if candle.is_final]


def history(symbol: Symbol, timeframe: str = "1d", limit: int = MOST_KEPT) -> History:
    """The newest candles. It may ask the sources: if none answers, the stored ones, marked stale, or NoAnswer."""
    kept = stored(symbol, timeframe, limit)
    if kept and timezone.now() - kept.fetched_at < min(SPANS[timeframe], _ASK_EVERY):
        return kept
    try:
        chart, source = sources.first(lambda source: source.chart(symbol, timeframe))
    except sources.NoAnswer:
        if not kept:
            raise
        return replace(kept, is_stale=True)
    splits.record(symbol, chart.splits, source)
    return _read(record(symbol, timeframe, chart.bars, source), limit)


def stored(symbol: Symbol, timeframe: str = "1d", limit: int = MOST_KEPT) -> History | None:
    """It never uses the network, so it is safe in a transaction or a page."""
    series = symbol.series.filter(timeframe=timeframe).first()
    return _read(series, limit) if series else None


@transaction.atomic
def record(symbol: Symbol, timeframe: str, bars: list[Bar], source: str) -> Series:
    """Store a fetch, writing only what changed. Older candles stay if they join up with it."""
    fetch = {"source": source, "fetched_at": timezone.now()}
    series, _ = symbol.series.update_or_create(timeframe=timeframe, defaults=fetch)  # its lock orders two fetches
    old = {row[0].timestamp(): Bar(*row) for row in series.candles.values_list(*Bar._fields)}
    new = {bar.start.timestamp(): bar for bar in bars}
    joint = min(new)
    # With a gap between them, or a split since, the older ones would give false indicators.
    if joint in old and abs(old[joint].close / new[joint].close - 1) < _AGREEMENT:
        new = {start: bar for start, bar in old.items() if start < joint} | new
    new = dict(sorted(new.items())[-MOST_KEPT:])
    same = {start for start in old.keys() & new.keys() if old[start][1:] == new[start][1:]}
    series.candles.filter(start__in=[bar.start for start, bar in old.items() if start not in same]).delete()
    Candle.objects.bulk_create(Candle(series=series, **new[start]._asdict()) for start in sorted(new.keys() - same))
    return series


def _read(series: Series, limit: int) -> History:
    symbol, now = series.symbol, timezone.now()
    zone = ZoneInfo(symbol.zone)
    rows = series.candles.order_by("-start").values_list(*Bar._fields)[:limit]
    bars = [Bar(start.astimezone(zone), *figures) for start, *figures in rows][::-1]
    if since := [split.ratio for split in splits.stored(symbol) if split.effective_at > series.fetched_at]:
        bars = [_after_split(bar, prod(since, start=Fraction(1))) for bar in bars]
    has_ended = not bars or now - bars[-1].start > SPANS[series.timeframe] + _LONGEST_CLOSURE
    return History(
        bars, symbol.currency, series.source, series.fetched_at, has_ended or now - series.fetched_at > LIVE_FOR
    )


def _after_split(bar: Bar, ratio: Fraction) -> Bar:
    opened, high, low, close = (reading.rounded(price_after(price, ratio), 10) for price in bar[1:5])
    volume = None if bar.volume is None else Decimal(round(Fraction(bar.volume) * ratio))
    return Bar(bar.start, opened, high, low, close, volume, bar.is_final)
