"""The details that only some entries have: tags, instalments, who shared it, what a foreign amount cost."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from bot.language.durations import MONTH
from bot.language.finding.money import decimal_string
from bot.language.finding.tags import trip_names
from bot.language.message import Message
from bot.language.pieces import Account, Amount, Number, Row, Tag
from bot.language.words.cues import Cue

_MOST_INSTALMENTS = 120
_LARGEST_PARTY = 20


def extra_arguments(row: Row) -> dict[str, Any]:
    """What the words say of an entry's account, tags and instalments."""
    arguments: dict[str, Any] = account_arguments(row)
    if tags := tag_names(row):
        arguments["tags"] = tags
    if count := instalment_count(row):
        arguments["instalments"] = count
    return arguments


def account_arguments(row: Row) -> dict[str, str]:
    accounts = sorted(row.all(Account), key=lambda account: not account.is_source)
    return accounts[0].arguments() if accounts else {}


def tag_names(row: Row) -> list[str]:
    return list(dict.fromkeys([tag.name for tag in row.all(Tag)] or trip_names(row)))


def instalment_count(row: Row) -> int | None:
    """As in "en 6 cuotas", "a 12 meses", "4 more payments"."""
    for index, count in enumerate(row):
        if isinstance(count, Number) and 1 < count.value <= _MOST_INSTALMENTS:
            unit = row.after(index, Cue.REMAINING, Cue.ANOTHER)
            is_spread = unit.meaning.days_long == MONTH and row.at(index - 1).text in ("a", "over")
            if unit.has(Cue.INSTALMENTS) or is_spread:
                return int(count.value)
    return None


def party_size(row: Row, *cues: Cue) -> int | None:
    """The number beside one of these cues: "entre 4", "3 ways"."""
    sizes = (
        int(piece.value)
        for index, piece in enumerate(row)
        if isinstance(piece, Number) and (row.at(index - 1).has(*cues) or row.at(index + 1).has(*cues))
    )
    return next((size for size in sizes if 1 < size <= _LARGEST_PARTY), None)


def is_foreign(amount: Amount, message: Message) -> bool:
    return amount.currency not in (None, message.context.currency)


def conversion(message: Message, clauses: Sequence[Row]) -> tuple[Amount, dict[str, str]] | None:
    """A foreign amount, with the `cost` or the `rate` that the only other amount gives it."""
    figures = [(amount, clause) for clause in clauses for amount in clause.all(Amount)]
    foreign = [amount for amount, _ in figures if is_foreign(amount, message)]
    if len(figures) != 2 or len(foreign) != 1:
        return None
    [(local, clause)] = [(amount, clause) for amount, clause in figures if amount is not foreign[0]]
    index = clause.position(local)
    names_the_unit = any(word.meaning.currency == foreign[0].currency for word in clause)  # "la UF a 39.700"
    if names_the_unit or clause.has(Cue.RATE, Cue.EACH) or clause.before(index, Cue.CHATTER).has(Cue.AT):
        return foreign[0], {"rate": decimal_string(as_rate(message, local))}
    return foreign[0], {"cost": decimal_string(local.value)}


def as_rate(message: Message, amount: Amount) -> Decimal:
    """A rate may have three decimals, which in an amount would be a group of thousands: "1.085"."""
    whole, _, fraction = message.written(amount).partition(message.categoriser.lexicon.decimal_mark)
    value = amount.each or amount.value
    return value / 1000 if len(fraction) == 3 and fraction.isdecimal() and whole.isdecimal() and value > 999 else value
