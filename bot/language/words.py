"""Look tokens up in the lexicon."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.language.cues import Cue
from bot.language.lexicon import SHORTEST_KEY_WORD, Lexicon, Meaning, Phrase
from bot.language.pieces import Row, Word
from bot.language.tokens import Shape, Token, tokenize

_BEFORE_AN_OPENING = (Cue.CHATTER, Cue.HELLO, Cue.SORRY, Cue.ACTUALLY, Cue.NOT, Cue.CANCEL, Cue.YES, Cue.ASKS_FIRST)


def find_words(text: str, lexicon: Lexicon) -> Row:
    words = []
    is_opening = True
    for word in _longest_phrases(tokenize(text), lexicon):
        is_out_of_place = word.has(Cue.OPENS_ONLY) and not is_opening
        words.append(replace(word, meaning=Meaning()) if is_out_of_place else word)
        stays_open = word.has(*_BEFORE_AN_OPENING) or word.shape is Shape.MARK
        is_opening = word.has(Cue.BREAK, Cue.AND) or (is_opening and stays_open)
    return Row(words)


def _longest_phrases(tokens: Sequence[Token], lexicon: Lexicon) -> Iterator[Word]:
    """A phrase hides the shorter ones in it: "uber eats" is no ride, and "no regrets" denies nothing."""
    index = 0
    while index < len(tokens):
        first = tokens[index]
        phrase = tuple(token.text for token in tokens[index : index + lexicon.longest_from.get(first.text, 1)])
        while len(phrase) > 1 and phrase not in lexicon.meanings:
            phrase = phrase[:-1]
        index += len(phrase)
        yield Word(
            start=first.start,
            end=tokens[index - 1].end,
            text=" ".join(phrase),
            shape=first.shape if len(phrase) == 1 else Shape.LETTERS,
            meaning=lexicon.meanings.get(phrase) or _misspelt(phrase, lexicon),
        )


def _misspelt(phrase: Phrase, lexicon: Lexicon) -> Meaning:
    [word] = phrase
    if len(word) < SHORTEST_KEY_WORD:
        return Meaning()
    nearest = process.extractOne(word, lexicon.key_words, scorer=OSA.distance, score_cutoff=1)
    return lexicon.meanings[(nearest[0],)] if nearest else Meaning()
