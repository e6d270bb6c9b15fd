"""What a message could teach the vocabulary."""

from collections.abc import Iterator

from bot.language.finding.words import find_words
from bot.language.message import Message
from bot.language.pieces import Piece, Row
from bot.language.tokens import clean
from bot.language.types import Context, Term
from bot.language.words.cues import Cue
from bot.language.words.lexicon import Meaning, lexicon_with

_LONGEST_PHRASE = 4  # words
_MOST_PHRASES = 12


def teachable_phrases(text: str, context: Context) -> list[str]:
    """Those that might take a new meaning, the likeliest and least harmful first.

    Unknown names come first, above all after "at"; then their single words; then names that hold a known word.
    """
    message = Message.read(text, context)
    row = message.row
    unknown = sorted(_runs(row, nouns=False), key=lambda run: not _is_a_place(row, run[0]))
    singles = [[piece] for piece in row if piece.is_unknown]
    known = [[piece] for piece in row if piece.meaning.category]
    runs = [*unknown, *singles, *_runs(row, nouns=True), *known]
    phrases = (" ".join(message.text[run[0].start : run[-1].end].lower().split()) for run in runs)
    return [phrase for phrase in dict.fromkeys(phrases) if len(phrase.split()) <= _LONGEST_PHRASE][:_MOST_PHRASES]


def named_things(text: str, locale: str) -> list[tuple[int, int]]:
    """Where a text names a shop, a thing or a bank that the vocabulary knows."""
    words = find_words(text, lexicon_with(locale, ()))
    return [(word.start, word.end) for word in words if word.meaning.thing or word.meaning.account]


def is_touched(text: str, locale: str, taught: tuple[Term, ...], term: Term) -> bool:
    """Whether one more term changes what any word of a text means."""
    return words_of(text, locale, taught) != words_of(text, locale, (*taught, term))


def words_of(text: str, locale: str, taught: tuple[Term, ...]) -> list[tuple[str, Meaning]]:
    """All that the vocabulary has to do with how a text is read."""
    return [(word.text, word.meaning) for word in find_words(clean(text), lexicon_with(locale, taught))]


def _is_a_place(row: Row, piece: Piece) -> bool:
    return row.before(row.position(piece), Cue.THE).text.partition(" ")[0] in ("at", "en", "donde")


def _runs(row: Row, *, nouns: bool) -> Iterator[list[Piece]]:
    """Unknown words, or any nouns, that stand together. "De" and its article join them: "Rincón de la Tita"."""
    run: list[Piece] = []
    for index, piece in enumerate(row):
        if piece.is_noun if nouns else piece.is_unknown:
            run.append(piece)
        elif run and not (piece.has(Cue.OF, Cue.THE) and row.after(index, Cue.THE).is_unknown):
            yield run
            run = []
    yield from [run] if run else []
