"""How a market's prices and times are written. Unlike money, a price may have any number of decimals."""

from datetime import datetime
from decimal import Decimal

from babel.numbers import format_decimal

from bot.replies.voice import Voice
from finance.money import Money, decimals

_SMALL_DIGITS = 4


def price(voice: Voice, value: str | Decimal, currency: str, *, least_places: int | None = None) -> str:
    exact = Decimal(value)
    least = min(decimals(currency), 2) if least_places is None else least_places
    most = max(2, _SMALL_DIGITS - exact.adjusted() - 1 if abs(exact) < 10 else 0)
    if round(exact, most) % 1 and least_places is None:
        least = 2
    pattern = f"#,##0.{'0' * least}{'#' * (most - least)}"
    sign = voice.money(Money(0, currency)).rstrip("0.,")
    return f"{'-' * (exact < 0)}{sign}{format_decimal(abs(exact), pattern, locale=voice.babel_locale)}"


def signed_percent(voice: Voice, value: str) -> str:
    return f"{'+' * (Decimal(value) > 0)}{voice.number(value)}%"


def when(voice: Voice, timestamp: str) -> str:
    """Of a timestamp that is in the reader's zone."""
    moment = datetime.fromisoformat(timestamp)
    return f"{voice.day(moment.date().isoformat())}, {moment:%H:%M}"
