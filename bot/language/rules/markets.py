"""Requests about the markets, which `bot.language.markets` reads whole or not at all."""

from bot.language.candidates import Candidate, Fit
from bot.language.markets import calculating, looking_up, trading, watching
from bot.language.markets.scanning import scan
from bot.language.message import Message

# The first that reads the message has it.
_READERS = (
    watching.new_alert,
    watching.old_alerts,
    watching.watchlist,
    calculating.calculation,
    trading.cancel_order,
    trading.order,
    looking_up.term,
    trading.holdings,
    looking_up.indicators,
    looking_up.candles,
    looking_up.fundamentals,
    looking_up.sentiment,
    looking_up.news,
    looking_up.signal,
    looking_up.price,
    looking_up.symbol_alone,
    trading.unread_order,
)


def ask_markets(message: Message) -> Candidate | None:
    if not ((request := scan(message)) and request.items):
        return None
    calls = next(filter(None, (read(request) for read in _READERS)), None)
    return Candidate(tuple(calls), Fit.WORD_FOR_WORD) if calls else None
