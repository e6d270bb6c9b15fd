"""What the charts of candles and of indicators show."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from babel import Locale
from babel.dates import format_datetime
from babel.numbers import format_compact_decimal, format_decimal

from bot.replies.markets.common import origin, title
from bot.replies.markets.indicators import label
from bot.replies.markets.price_chart import Line, Panel, PriceChart, Values
from bot.replies.voice import Data, Voice, capitalised
from finance.markets.candles import Bar

SHOWN = 80  # candles beside their indicators. With more, a phone cannot tell one from the next

_OVER_THE_PRICE = ("BB", "SMA", "EMA", "VWAP")
_GUIDES = {"RSI": (30, 70)}
_Prices = tuple[float, float, float, float]
_Candle = tuple[datetime, float, float, float, float]


def of_candles(voice: Voice, data: Data) -> PriceChart:
    rows = data["candles"]
    candles: list[_Candle] = [
        (datetime.fromisoformat(row["timestamp"]), *_prices(row["open"], row["high"], row["low"], row["close"]))
        for row in rows
    ]
    volumes = [float(row["volume"] or 0) for row in rows]
    return _chart(voice, data, candles, [], [Panel(bars=volumes, label=voice.say("indicator.volume"))] * any(volumes))


def of_indicators(
    voice: Voice, data: Data, bars: Sequence[Bar], lines: Mapping[str, Mapping[str, Values]]
) -> PriceChart:
    overlays, panels = [], []
    for name, whole in lines.items():
        shown = {key: line[-SHOWN:] for key, line in whole.items()}
        named = label(name, data["indicators"][name]["periods"])
        if name in _OVER_THE_PRICE:
            overlays.append(Line(named, list(shown.values()) if name == "BB" else [shown["value"]]))
        elif name == "MACD":
            pair = [Line(named, [shown["value"]]), Line(voice.say("indicator.signal"), [shown["signal"]])]
            panels.append(Panel(pair, bars=shown["histogram"]))
        else:
            panels.append(Panel([Line(named, [shown["value"]])], guides=_GUIDES.get(name, ())))
    candles: list[_Candle] = [(bar.start, *_prices(bar.open, bar.high, bar.low, bar.close)) for bar in bars[-SHOWN:]]
    return _chart(voice, data, candles, overlays, panels)


def _prices(opened: Decimal | str, high: Decimal | str, low: Decimal | str, close: Decimal | str) -> _Prices:
    return float(opened), float(high), float(low), float(close)


def _chart(voice: Voice, data: Data, candles: list[_Candle], overlays: list[Line], panels: list[Panel]) -> PriceChart:
    locale, timeframe = voice.babel_locale, data["timeframe"]
    days = (candles[-1][0] - candles[0][0]).days
    pattern = "month" if days > 300 else "day" if days > 5 or timeframe in ("1d", "1w") else "hour"
    dated = origin(replace(voice, today=date.min), {**data, "is_stale": False})  # a picture outlives "today"
    stale = f" {voice.say('indicator.stale')}" if data["is_stale"] else ""
    return PriceChart(
        title=title(data),
        subtitle=f"{capitalised(voice.say(f'indicator.candles_{timeframe}'))} · {data['currency']}",
        candles=[candle[1:] for candle in candles],
        date=lambda index: format_datetime(candles[index][0], voice.say(f"indicator.axis_{pattern}"), locale=locale),
        overlays=overlays,
        panels=panels,
        footer=[f"{dated}{stale}", voice.say("signals.no_advice")],
        number=partial(_on_the_scale, locale),
    )


def _on_the_scale(locale: Locale, value: float) -> str:
    if abs(value) >= 10**6:
        return format_compact_decimal(value, locale=locale, fraction_digits=3)
    return format_decimal(f"{value:z.7g}", locale=locale, decimal_quantization=False)
