"""Exchange rates, conversions, and the book's own currency."""

from bot.language.candidates import Candidate, Fit, call
from bot.language.entries.extras import as_rate, is_foreign
from bot.language.finding.money import decimal_string
from bot.language.message import Message
from bot.language.words.cues import PLANS, VERBS, Cue


def convert(message: Message) -> Candidate | None:
    row = message.row
    if not (message.is_question or row.has(Cue.CONVERT) or _is_terse(message)) or row.has(*VERBS, Cue.AFFORD):
        return None
    home, units = message.context.currency, _units(message)
    if len(message.amounts) > 1 or row.names_a_thing:
        return None
    if message.amounts:
        value, source = decimal_string(message.amounts[0].value), message.amounts[0].currency or home
        target = next((unit for unit in units if unit != source), home)
        conversion = call("convert_currency", amount=value, currency=source, to_currency=target)
        return Candidate((conversion,), Fit.BOOKKEEPING) if source != target else None
    foreign = next((unit for unit in units if unit != home), None)  # "¿a cuánto está la UF?"
    if not foreign or row.has(Cue.TOTALS, Cue.HAVE, Cue.BUYING) or len(row.nouns) > 1:
        return None
    return Candidate((call("convert_currency", amount="1", currency=foreign),), Fit.FOLLOWED_UP)


def set_rate(message: Message) -> Candidate | None:
    """As in "el dólar está a 950" and "1 euro = 1.08"."""
    row = message.row
    if not message.amounts or message.is_question or row.nouns or row.has(*VERBS, *PLANS, Cue.NOT, Cue.BOOK_CURRENCY):
        return None
    ones = [amount for amount in message.amounts if amount.value == 1 and is_foreign(amount, message)]
    foreign = [str(amount.currency) for amount in ones] or [
        unit for unit in _units(message) if unit != message.context.currency
    ]
    rates = [amount for amount in message.amounts if amount not in ones]
    if not foreign or len(rates) != 1 or is_foreign(rates[0], message) or not row.has(Cue.RATE, Cue.PRICE, Cue.AT):
        return None
    rate = decimal_string(as_rate(message, rates[0]))
    return Candidate((call("set_exchange_rate", currency=foreign[0], rate=rate),), Fit.BOOKKEEPING)


def set_book_currency(message: Message) -> Candidate | None:
    units = _units(message)
    if not (message.row.has(Cue.BOOK_CURRENCY) and units) or message.is_question or message.row.has(Cue.NOT):
        return None
    rate = decimal_string(as_rate(message, message.amounts[0])) if message.amounts else None
    return Candidate((call("set_book_currency", currency=units[-1], rate=rate),), Fit.ARRANGED)


def _units(message: Message) -> list[str]:
    """The currencies that are named with no amount."""
    home, peso = message.context.currency, message.categoriser.lexicon.peso
    pesos = home if message.context.locale.startswith("es") else peso
    units = (pesos if word.has(Cue.PESOS) else word.meaning.currency for word in message.row)
    return [unit for unit in units if unit]


def _is_terse(message: Message) -> bool:
    """As in "50 usd a pesos"."""
    row = message.row
    return len(row) == 3 and row[0] in message.amounts and row[1].has(Cue.TO) and bool(_units(message))
