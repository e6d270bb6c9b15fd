"""Recognise the things that the user has named: goals, debts, people, recurring entries."""

from collections.abc import Iterable

from rapidfuzz.distance import OSA

from bot.language.message import Message
from bot.language.pieces import Account, Number, Piece, Row
from bot.language.tokens import folded
from bot.language.types import KnownAccount
from bot.language.words.cues import DETERMINERS, LINKS, Cue

_GENERIC = (*LINKS, Cue.DEBT, Cue.GOAL, Cue.NAMEABLE)
_SHORTEST_WITH_A_TYPO = 6
_MOST_WORDS = 60
_LONGEST_NAME = 100


def named(message: Message, names: Iterable[str], words: Iterable[Piece] | None = None) -> str | None:
    """The name that shares most words with the message: "el pie" is enough for "Pie Del Auto"."""
    pieces = (piece for piece in (message.row if words is None else words) if piece.is_noun or _is_named(piece))
    said = [word for piece in pieces for word in _words_of(piece)][:_MOST_WORDS]
    if not said:
        return None

    def likeness(name: str) -> tuple[int, int]:
        telling = [word for word in folded(name).split() if not _is_generic(message, word)]
        shared = sum(any(_is_same(word, other) for other in said) for word in telling)
        return shared, shared - len(telling)

    best = max(names, key=likeness, default=None)
    return best if best and likeness(best)[0] else None


def named_debt(message: Message, words: Iterable[Piece] | None = None) -> KnownAccount | None:
    debts = {each.name: each for each in message.names.accounts if each.is_debt or each.kind in ("card", "loan")}
    name = named(message, debts, words)
    return debts[name] if name else None


def named_debtor(message: Message, words: Iterable[Piece] | None = None) -> str | None:
    people = (each.name for each in message.names.accounts if each.kind == "person" and not each.is_debt)
    return named(message, people, words)


def name_from(message: Message, words: Iterable[Piece]) -> str | None:
    """A new name, in the user's own words. Those for when and how often are no part of it."""
    described = message.describe(word for word in words if not (_is_about_time(word) or isinstance(word, Number)))
    return described[:_LONGEST_NAME].strip() if described else None


def is_someone(piece: Piece) -> bool:
    """Whether a word can stand for a person. The vocabulary lists no first names."""
    return piece.is_noun and (piece.has(Cue.PERSON, Cue.PAYER) or piece.is_unknown)


def person_near(message: Message, row: Row, verb_at: int) -> str | None:
    """Who a verb is about: "a la Cata", "Omar paid me back", "lent my brother 50"."""
    people = [index for index, piece in enumerate(row[: verb_at + _MOST_WORDS]) if is_someone(piece)]

    def closeness(index: int) -> tuple[bool, bool, int]:
        lead = row.before(index, *DETERMINERS)
        is_addressed = lead.has(Cue.AT, Cue.FROM) or lead.text in ("to", "al") or row.at(index - 1).text == "al"
        is_beside = row[verb_at] in (lead, row.after(index, Cue.CHATTER))
        return is_addressed or is_beside, row[index].has(Cue.PERSON), -abs(index - verb_at)

    if not people:
        # A name may also be a shop's or a thing's: "le presté 20 a Wendy".
        beside = (row.after(verb_at, *DETERMINERS), row.before(verb_at, Cue.CHATTER))
        addressed = (row.after(index, *DETERMINERS) for index, piece in enumerate(row) if piece.has(Cue.AT))
        return next((message.written(piece) for piece in (*beside, *addressed) if piece.is_noun), None)
    best = max(people, key=closeness)
    has_first_name = row[best].has(Cue.PERSON) and row.at(best + 1).is_unknown  # "mi amigo Luis"
    return message.written(row[best + has_first_name])[:_LONGEST_NAME]


def other_payer(row: Row) -> Piece | None:
    """The person who opens the message, just before a verb of paying that could be anyone's."""
    subject_at = row.skip(0, *DETERMINERS, Cue.CHATTER)
    verb = row.after(subject_at, Cue.CHATTER)
    pays = verb.has(Cue.ANY_SUBJECT) and verb.has(Cue.PAY, Cue.REPAY, Cue.MOVE)
    return row[subject_at] if pays and is_someone(row.at(subject_at)) else None


def _is_named(piece: Piece) -> bool:
    return isinstance(piece, Account) or piece.has(Cue.DEBT, Cue.GOAL)


def _words_of(piece: Piece) -> list[str]:
    return folded(piece.name or "").split() if isinstance(piece, Account) else piece.text.split()


def _is_generic(message: Message, word: str) -> bool:
    meaning = message.categoriser.lexicon.meanings.get((word,))
    return meaning is not None and not meaning.cues.isdisjoint(_GENERIC)


def _is_same(word: str, other: str) -> bool:
    if word.removesuffix("s") == other.removesuffix("s"):
        return True
    return len(word) >= _SHORTEST_WITH_A_TYPO and OSA.distance(word, other, score_cutoff=1) <= 1


def _is_about_time(word: Piece) -> bool:
    return bool(word.meaning.month or word.meaning.frequency or word.meaning.days_long or word.meaning.number)
