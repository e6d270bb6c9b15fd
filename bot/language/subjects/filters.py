"""Read which entries a question is about: when, and on what, where, how, or by whom."""

from typing import Any

from bot.language.entries.extras import tag_names
from bot.language.message import Message
from bot.language.pieces import Account, Piece, Row
from bot.language.subjects.names import name_from, named
from bot.language.subjects.periods import read_periods
from bot.language.words.cues import DETERMINERS, PREPOSITIONS, Cue

SCOPE_ARGUMENTS = ("category", "merchant", "tag", "author", "account", "account_kind")


def read_filter(message: Message) -> dict[str, Any]:
    periods = read_periods(message.row, message.context.today)
    # "En total" beside a named period only asks for the sum.
    period = next((period for period in periods if period != {"period": "all"}), periods[0] if periods else {})
    return {**period, **read_scope(message)}


def read_scope(message: Message, words: Row | None = None) -> dict[str, str]:
    row = message.row if words is None else words
    scope = {name: value for account in row.all(Account)[:1] for name, value in account.arguments().items()}
    if tags := tag_names(row):
        return scope | {"tag": tags[0]}
    nouns = Row(noun for noun in row.nouns if noun.meaning.category or noun.is_unknown or noun.has(Cue.PERSON))
    nouns = Row(noun for noun in nouns if not noun.meaning.period)
    if not nouns:
        return scope
    if own := message.categoriser.own(nouns):
        return scope | {"category": own}
    if tag := named(message, message.names.tags, nouns):
        return scope | {"tag": tag}
    if author := named(message, message.names.members, nouns):
        return scope | {"author": author} | _subject(message, row, [noun for noun in nouns if noun.meaning.category])
    return scope | _subject(message, row, list(nouns))


def read_category(message: Message, words: Row) -> str | None:
    """The category of a budget or a rule, for which a shop or a thing stands too."""
    return message.categoriser.guess(words.nouns, income=False)


def _subject(message: Message, row: Row, nouns: list[Piece]) -> dict[str, str]:
    """A category by its name, or else the shop or the thing, as it stands in descriptions."""
    things = [noun for noun in nouns if noun.meaning.category]
    if any(thing.has(Cue.CATEGORY_NAME, Cue.PURPOSE) for thing in things):
        best = max(things, key=lambda thing: (thing.has(Cue.PURPOSE), thing.has(Cue.CATEGORY_NAME)))
        return {"category": str(best.meaning.category)}
    if things:
        return {"merchant": message.written(things[0])}
    # An unknown word is a shop only after "at" or "en". Elsewhere it is more likely talk.
    places = (
        piece
        for index, piece in enumerate(row)
        if piece.is_unknown and _leads_to_place(row.before(index, *DETERMINERS))
    )
    place = next(places, None)
    merchant = name_from(message, [place]) if place and place in nouns else None
    return {"merchant": merchant} if merchant else {}


def _leads_to_place(piece: Piece) -> bool:
    return piece.has(*PREPOSITIONS) and piece.text not in ("to", "a", "de", "of", "por", "hasta", "up", "out")
