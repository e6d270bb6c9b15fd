"""Quantities, pretend dollars and lists, as the replies about trading and alerts write them."""

from collections.abc import Sequence
from decimal import MAX_PREC, Decimal, localcontext

from babel.numbers import format_decimal

from bot.replies.markets.prices import price, when
from bot.replies.voice import Data, Voice, bullets
from finance.markets.paper.rules import CURRENCY
from finance.money import Money

_MOST_PLACES = 12
_LIST_CHARACTERS = 3_300  # with what goes around it, it fits one message


def number(voice: Voice, value: object) -> str:
    with localcontext(prec=MAX_PREC):
        return format_decimal(Decimal(str(value)), "#,##0.############", locale=voice.babel_locale)


def exact_price(voice: Voice, value: str, currency: str) -> str:
    """One that the user chose is not rounded."""
    places = len(f"{round(Decimal(value), _MOST_PLACES).normalize():f}".partition(".")[2])
    return price(voice, value, currency, least_places=places if places > 2 else None)


def dollars(voice: Voice, amount: str) -> str:
    return voice.money(Money(int(Decimal(amount).scaleb(2)), CURRENCY))


def gain(voice: Voice, amount: str) -> str:
    return f"{'+' if Decimal(amount) > 0 else ''}{dollars(voice, amount)}"


def origin(voice: Voice, quote: Data) -> str:
    key = "paper.stale_origin" if quote.get("is_stale") else "paper.origin"
    return voice.say(key, source=quote["source"], when=when(voice, quote["as_of"]))


def quoted(voice: Voice, quote: Data, currency: str) -> str:
    if not quote["price"]:
        return voice.say("paper.no_price")
    return f"{price(voice, quote['price'], currency)} {origin(voice, quote)}"


def listed(voice: Voice, heading: str, lines: Sequence[str]) -> str:
    shown = list(lines)
    while sum(map(len, shown)) > _LIST_CHARACTERS:
        shown.pop()
    rest = [voice.say("paper.more", count=len(lines) - len(shown))] if len(shown) < len(lines) else []
    return bullets(heading, shown + rest)


def of_a_refusal(voice: Voice, details: Data) -> dict[str, str]:
    ways = {"needed_cash": dollars, "available_cash": dollars, "available_shares": number}
    return {name: way(voice, details[name]) for name, way in ways.items() if name in details}
