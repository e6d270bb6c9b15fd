"""Requests that ask about a symbol, or about a word."""

from typing import Any

from bot.language.candidates import call
from bot.language.markets.request import Certainty, Request
from bot.language.markets.roles import Role
from bot.language.types import Call

_MOST_SYMBOLS = 5
_FOLLOWED_UP = (
    "get_price",
    "get_ohlcv",
    "get_indicators",
    "get_fundamentals",
    "get_news",
    "get_sentiment",
    "get_ml_signals",
)
_ORDER_TYPES = {Role.STOP: "stop", Role.LIMIT: "limit", Role.MARKET: "market"}


def for_each_symbol(request: Request, tool: str, least: Certainty, **arguments: Any) -> list[Call]:
    symbols = request.values(Role.SECURITY)
    if request.certainty < least or len(symbols) > _MOST_SYMBOLS:
        return []
    return [call(tool, symbol=symbol, **arguments) for symbol in symbols]


def needed(request: Request, role: Role, usual: Certainty) -> Certainty:
    """How certain the security must be, given how clearly the words ask for this."""
    is_vague = all(item.has(Role.VAGUE, Role.AT) for item in request.all(role))
    return Certainty.NAME if is_vague else usual


def price(request: Request) -> list[Call]:
    names_a_price = any(not item.has(Role.AT) for item in request.all(Role.PRICE, Role.QUOTE))
    is_asked = names_a_price or request.items[-1].has(Role.AT)
    if not (is_asked and _is_about(request, Role.PRICE, Role.QUOTE)):
        return []
    least = Certainty.SHOP if request.has(Role.QUOTE) else needed(request, Role.PRICE, Certainty.SHOP)
    return for_each_symbol(request, "get_price", least)


def symbol_alone(request: Request) -> list[Call]:
    """As in "AAPL", "dólar hoy" and, after another's news, "¿y Tesla?"."""
    previous = request.context.previous
    if request.context.pending or not request.has_only(Role.SECURITY, Role.SHARES):
        return []
    if previous and previous.name in _FOLLOWED_UP and request.has(Role.AND, Role.ABOUT, Role.FILLER):
        rest = {name: value for name, value in previous.arguments.items() if name != "symbol"}
        return for_each_symbol(request, previous.name, Certainty.SHOP, **rest)
    # "en dólares" corrects an entry.
    are_currencies = all(each.kind == "currency" for each in request.securities) and not request.has(Role.IN)
    is_today = are_currencies and request.has(Role.NOW)
    if any(each.certainty is Certainty.GUESS for each in request.securities):  # "chicken stock"
        return []
    return for_each_symbol(request, "get_price", Certainty.NAME if is_today else Certainty.SURE)


def indicators(request: Request) -> list[Call]:
    if not _is_about(request, Role.INDICATOR, Role.ANALYSIS, also=(Role.TIMEFRAME,)):
        return []
    named, timeframe = request.values(Role.INDICATOR), _timeframe(request)
    if not named:
        least = needed(request, Role.ANALYSIS, Certainty.SHOP)
        return for_each_symbol(request, "get_indicators", least, timeframe=timeframe)
    is_introduced = all(request.before(each).has(Role.ABOUT) for each in request.securities)
    least = Certainty.GUESS if is_introduced else Certainty.SHOP
    return _or_the_last(request, "get_indicators", least, indicators=named, timeframe=timeframe)


def candles(request: Request) -> list[Call]:
    if not _is_about(request, Role.CANDLES, also=(Role.TIMEFRAME, *_counted(request))):
        return []
    least = needed(request, Role.CANDLES, Certainty.NAME)
    return for_each_symbol(request, "get_ohlcv", least, timeframe=_timeframe(request), limit=count(request))


def fundamentals(request: Request) -> list[Call]:
    if not _is_about(request, Role.FUNDAMENTALS) or any(each.kind == "currency" for each in request.securities):
        return []
    return for_each_symbol(request, "get_fundamentals", needed(request, Role.FUNDAMENTALS, Certainty.SHOP))


def news(request: Request) -> list[Call]:
    if not _is_about(request, Role.NEWS, also=_counted(request)):
        return []
    return for_each_symbol(request, "get_news", needed(request, Role.NEWS, Certainty.SHOP), limit=count(request))


def sentiment(request: Request) -> list[Call]:
    is_asked = _is_about(request, Role.SENTIMENT, also=(Role.NEWS,))
    return for_each_symbol(request, "get_sentiment", Certainty.SHOP) if is_asked else []


def signal(request: Request) -> list[Call]:
    if not _is_about(request, Role.SIGNAL, also=(Role.WHY,)):
        return []
    if request.has(Role.WHY):
        return _or_the_last(request, "get_ml_features", Certainty.SHOP)
    return for_each_symbol(request, "get_ml_signals", needed(request, Role.SIGNAL, Certainty.SHOP))


def term(request: Request) -> list[Call]:
    if not (
        request.has(Role.EXPLAIN)
        and request.has_only(Role.EXPLAIN, Role.INDICATOR, Role.TERM, Role.ORDER, *_ORDER_TYPES)
    ):
        return []
    terms = [*request.values(Role.INDICATOR), *request.values(Role.TERM)]
    kinds = [name for role, name in _ORDER_TYPES.items() if request.has(role)]
    if kinds and (request.has(Role.ORDER, Role.STOP_LOSS) or len(kinds) > 1):
        terms += ["stop_limit"] if kinds == ["stop", "limit"] else kinds
    return [call("explain_market_term", term=each) for each in terms[:_MOST_SYMBOLS]]


def count(request: Request) -> int | None:
    return int(request.numbers[0].number) if request.numbers else None


def _is_about(request: Request, *topics: Role, also: tuple[Role, ...] = ()) -> bool:
    usual = (Role.SECURITY, Role.SHARES, Role.LATEST, Role.EXPLAIN)
    # "cómo está el RSI" opens as a question on a price does.
    opening = (Role.PRICE,) if Role.PRICE not in topics else ()
    return request.has(*topics) and request.has_only(*topics, *also, *usual, *opening)


def _counted(request: Request) -> tuple[Role, ...]:
    """A number is a count after "last", or before "news": "velas 3000" is a purchase."""
    is_a_count = len(request.numbers) == 1 and (
        request.before(request.numbers[0]).has(Role.LATEST) or request.after(request.numbers[0]).has(Role.NEWS)
    )
    return (Role.NUMBER,) if is_a_count else ()


def _timeframe(request: Request) -> str | None:
    return next(iter(request.values(Role.TIMEFRAME)), None)


def _or_the_last(request: Request, tool: str, least: Certainty, **arguments: Any) -> list[Call]:
    """As in "¿y el RSI?" after a price."""
    if request.last_symbol and not request.securities:
        return [call(tool, symbol=request.last_symbol, **arguments)]
    return for_each_symbol(request, tool, least, **arguments)
