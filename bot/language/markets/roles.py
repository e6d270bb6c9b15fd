"""The parts that a word can play in a request about the markets, and the phrases that play them."""

from enum import StrEnum, auto
from functools import cache
from typing import NamedTuple

from bot.language.words.courtesies import courtesies
from bot.language.words.phrases import Phrasebook, definitions


class Role(StrEnum):
    """Each is a key of a `[roles]` table, but for those that `scanning` gives."""

    SECURITY = auto()
    NUMBER = auto()
    INDICATOR = auto()
    TIMEFRAME = auto()
    TERM = auto()

    FILLER = auto()  # any request may have it
    THE = auto()  # "el uber" and "my Visa" are no companies
    ABOUT = auto()
    AND = auto()
    IN = auto()
    AT = auto()
    ONE = auto()
    NOW = auto()
    LATEST = auto()
    PESOS = auto()
    SHARES = auto()
    EVERYDAY = auto()  # a name or a ticker that is also an ordinary word
    COMPANY = auto()  # a shop's name that people mostly use for the company

    # A VAGUE phrase is about the markets only beside a name that is no shop: "gráfico de AAPL", "gráfico de Uber".
    VAGUE = auto()
    PRICE = auto()
    QUOTE = auto()  # a price, and only a market's
    CANDLES = auto()
    ANALYSIS = auto()
    FUNDAMENTALS = auto()
    NEWS = auto()
    SENTIMENT = auto()
    SIGNAL = auto()
    WHY = auto()
    EXPLAIN = auto()

    PAPER = auto()
    BUY = auto()
    SELL = auto()
    PAST = auto()  # "compré" tells of real money, unless the message says that it is not
    ORDER = auto()
    MARKET = auto()
    LIMIT = auto()
    STOP = auto()
    STOP_LOSS = auto()
    PORTFOLIO = auto()
    TRADES = auto()
    PENDING = auto()
    CREATE = auto()
    REMOVE = auto()

    NOTIFY = auto()
    ALERT = auto()
    IF = auto()
    ABOVE = auto()
    BELOW = auto()
    REACHES = auto()
    MESSAGE = auto()  # the rest is the alert's own text

    WATCHLIST = auto()
    WATCH = auto()
    UNWATCH = auto()

    SIZE = auto()
    REWARD = auto()
    CAPITAL = auto()
    ENTRY = auto()
    TARGET = auto()
    RISK = auto()
    PERCENT = auto()


class Sense(NamedTuple):
    roles: frozenset[Role] = frozenset()
    value: str = ""  # which number, indicator, timeframe or term


@cache
def vocabulary() -> Phrasebook[Sense]:
    """Both languages at once, since people mix them. A phrase's roles add up."""
    senses = dict.fromkeys(courtesies(), Sense(frozenset({Role.FILLER})))
    for phrase, table, key in definitions("markets"):
        role, value = (Role(key), "") if table == "roles" else (Role(table), key)
        known = senses.get(phrase, Sense())
        senses[phrase] = Sense(known.roles | {role}, value or known.value)
    distinct = {sense: sense for sense in senses.values()}  # so that phrases share them
    return Phrasebook({phrase: distinct[sense] for phrase, sense in senses.items()})
