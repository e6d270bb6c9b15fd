"""Find the earlier entry that a message names."""

from collections.abc import Sequence

from bot.language.message import Message
from bot.language.pieces import Amount, Day, Piece, Row
from bot.language.tokens import spelling
from bot.language.types import RecentEntry
from bot.language.words.cues import Cue

_LONGEST_LINK = 3  # "las", "the"


def named_entry(message: Message, words: Row) -> RecentEntry | None:
    """The newest of the entries that best match the nouns, the amount and the day among the words."""
    if not words:
        return None
    nouns = words.nouns
    values = {amount.value for amount in words.all(Amount)}
    days = {piece.day for piece in words.all(Day)}

    def likeness(entry: RecentEntry) -> tuple[int, bool, bool]:
        described = spelling(entry.description)
        shared = sum(_is_among(noun, described) for noun in nouns) * 2 or _is_its_kind(message, nouns, entry)
        return shared, entry.amount in values, entry.day in days

    best = max(message.recent, key=likeness, default=None)
    if best is None:
        return None
    shares_words, *shares_facts = likeness(best)
    return best if shares_words or (any(shares_facts) and not words.names_a_thing) else None


def mentions(noun: Piece, entry: RecentEntry) -> bool:
    return _is_among(noun, spelling(entry.description))


def _is_among(noun: Piece, described: Sequence[str]) -> bool:
    singulars = {word.removesuffix("s") for word in described}
    telling = [word for word in noun.text.split() if len(word) > _LONGEST_LINK] or noun.text.split()
    return all(word.removesuffix("s") in singulars for word in telling)


def _is_its_kind(message: Message, nouns: Sequence[Piece], entry: RecentEntry) -> bool:
    """Whether a noun names the entry's category, as "el super" does for an entry at the Jumbo."""
    keys = {known.key for known in message.context.categories if known.name == entry.category} | {entry.category}
    return any(noun.has(Cue.CATEGORY_NAME) and noun.meaning.category in keys for noun in nouns)
