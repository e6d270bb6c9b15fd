"""From what someone typed to a symbol: a ticker, a pair, or a company's name."""

import re
from collections.abc import Callable
from contextlib import suppress

from accounts.errors import Invalid, NotFound
from accounts.regions import is_currency
from finance.markets import catalogue, quotes, sources
from finance.markets.catalogue import Known, fold
from finance.markets.models import Symbol, SymbolName
from finance.markets.sources.base import Listing, NoData, Source

MAX_LENGTH = 60

_TICKER = re.compile(r"\^?[A-Z0-9][A-Z0-9&.=_-]{0,22}")
_PAIR = re.compile(r"([A-Z0-9]{2,12}) ?[/-] ?([A-Z]{3}|USDT|UF)")
_JOINED_PAIR = re.compile(r"([A-Z]{3,5}?)([A-Z]{3}|USDT)(?:=X)?")
_UNITS = {"UF": "CLF", "USDT": "USD"}


def resolve(text: str, *, home: str = "USD") -> Symbol:
    """The stored symbol, asking the sources only about one never seen. A lone currency is priced in `home`.

    Raises NotFound for an unknown one, and NoAnswer when no source can say.
    """
    if symbol := known(text, home=home):
        return symbol
    text = _tidy(text)
    # Capitals are a ticker first. Other text is a name first: "nike" is not the ticker NIKE.
    ways: list[Callable[[str], Symbol]] = [_by_ticker, _by_search] if text.isupper() else [_by_search, _by_ticker]
    refusals = {}
    for way in ways if _code(text) else [_by_search]:
        try:
            return way(text)
        except sources.NoAnswer as refusal:
            refusals[way] = refusal
    # A ticker is unknown once its own market says so, and a name only when every source has been heard.
    deciding = refusals.get(_by_ticker, refusals[_by_search])
    if deciding.was_denied and (_by_ticker in refusals or not deciding.some_failed):
        raise _unknown(text)
    raise deciding


def known(text: str, *, home: str = "USD") -> Symbol | None:
    """A well-known symbol, or one that `resolve` has found before. It never uses the network."""
    text = _tidy(text)
    if pair := _pair(text.upper()):
        return _paired(*pair) if is_currency(pair[0]) or _coin(pair[0]) else _stored("/".join(pair))
    code = _code(text)
    if listed := catalogue.by_code(code) or catalogue.by_name(text):
        return _listed(listed, home)
    return _stored(code) or Symbol.objects.filter(names__text=fold(text)).first()


def require_known(text: str, *, home: str) -> Symbol:
    if symbol := known(text, home=home):
        return symbol
    raise _unknown(text)


def _tidy(text: str) -> str:
    text = " ".join(text.split()).removeprefix("$")
    if not fold(text) or len(text) > MAX_LENGTH or not text.isprintable():
        message = f"Give a ticker or a company's name, of at most {MAX_LENGTH} characters."
        raise Invalid(message, field="symbol", reason="bad_symbol")
    return text


def _unknown(text: str) -> NotFound:
    return NotFound(f"No market symbol is known as {text}.", field="symbol", reason="unknown_symbol", symbol=text)


def _code(text: str) -> str:
    """The code that this text would be, if it has the shape of one."""
    code = text.upper()
    if pair := _pair(code):
        return "/".join(pair)
    return re.sub(r"^([A-Z]+)\.([ABC])$", r"\1-\2", code) if _TICKER.fullmatch(code) else ""


def _pair(code: str) -> tuple[str, str] | None:
    """Also BTC-USD, BTCUSDT, EURUSD and Yahoo's CLP=X."""
    match = _PAIR.fullmatch(code) or _JOINED_PAIR.fullmatch(f"USD{code}" if re.fullmatch("...=X", code) else code)
    if not match:
        return None
    base, quote = "CLF" if match[1] == "UF" else match[1], _UNITS.get(match[2], match[2])
    is_likely = match.re is _PAIR or _coin(base) or all(catalogue.by_code(each) for each in (base, quote))
    return (base, quote) if is_likely and is_currency(quote) else None


def _coin(code: str) -> Known | None:
    listed = catalogue.by_code(code)
    return listed if listed and listed.kind == Symbol.Kind.CRYPTO else None


def _stored(code: str) -> Symbol | None:
    return Symbol.objects.filter(code=code).first()


def _listed(listed: Known, home: str) -> Symbol:
    if listed.kind in (Symbol.Kind.CRYPTO, Symbol.Kind.CURRENCY):
        quote = listed.currency or home
        # To someone who lives in pesos, the peso's price is the dollar's.
        return _paired("USD", quote) if listed.code == quote else _paired(listed.code, quote)
    return Symbol.objects.get_or_create(code=listed.code, defaults=listed.fields())[0]


def _paired(base: str, quote: str) -> Symbol:
    if base == quote:
        raise Invalid("Give two different currencies, such as USD/CLP.", field="symbol", reason="same_currency")
    listed = catalogue.by_code(base)
    if not listed or listed.kind not in (Symbol.Kind.CRYPTO, Symbol.Kind.CURRENCY):
        listed = Known(base, base, Symbol.Kind.CURRENCY, quote, "Europe/London")
    paired = listed._replace(code=f"{base}/{quote}", currency=quote)
    return Symbol.objects.get_or_create(code=paired.code, defaults=paired.fields())[0]


def _by_ticker(text: str) -> Symbol:
    return _priced(Listing(_code(text)))


def _by_search(text: str) -> Symbol:
    found, _ = sources.first(lambda source: _best_match(source, text))
    symbol = None
    with suppress(Invalid):
        symbol = known(found.code)
    symbol = symbol or _priced(found)
    SymbolName.objects.get_or_create(text=fold(text)[:100], defaults={"symbol": symbol})
    return symbol


def _best_match(source: Source, text: str) -> Listing:
    """A search offers near misses too. Only that very ticker will do, or a name that has every word."""
    words = set(fold(text).split())
    for found in source.search(text):
        is_named = words <= set(fold(found.name).split())
        if found.kind == Symbol.Kind.CRYPTO:  # "Tesla xStock" is not Tesla
            is_named = fold(found.name).removesuffix(" usd") == fold(text)
        if _is_usable(found.code) and (is_named or re.split("[/.]", found.code)[0] == text.upper()):
            return found
    raise NoData


def _is_usable(code: str) -> bool:
    """A share whose ticker is taken, as COP is by a currency and ETH by a coin, could never be asked for again."""
    listed = catalogue.by_code(code) or catalogue.by_name(code)
    is_taken = listed is not None and (listed.code != code or listed.kind in (Symbol.Kind.CRYPTO, Symbol.Kind.CURRENCY))
    return _code(code) == code and not is_taken


def _priced(found: Listing) -> Symbol:
    """A symbol is stored only once a source has priced it, which also tells its currency."""
    _, is_pair, quote = found.code.partition("/")
    usual = {"kind": Symbol.Kind.CRYPTO, "zone": "UTC"} if is_pair else {}
    facts = usual | _stated(found)
    price, source = sources.first(lambda source: source.price(Symbol(currency=quote, **facts)))
    facts = {"name": found.code} | facts | _stated(price.listing or found) | {"currency": price.currency}
    symbol, _created = Symbol.objects.get_or_create(code=found.code, defaults=facts)
    quotes.record(symbol, price, source)
    return symbol


def _stated(found: Listing) -> dict[str, str]:
    return {name: value for name, value in found._asdict().items() if value}
