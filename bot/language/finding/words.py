"""Look tokens up in the lexicon."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.language.pieces import Row, Word
from bot.language.tokens import Shape, Token, tokenize
from bot.language.words.cues import BOOKKEEPING, Cue
from bot.language.words.lexicon import NO_MEANING, SHORTEST_KEY_WORD, Lexicon, Meaning
from bot.language.words.phrases import Phrase

_BEFORE_AN_OPENING = (
    Cue.CHATTER,
    Cue.HELLO,
    Cue.SORRY,
    Cue.ACTUALLY,
    Cue.NOT,
    Cue.CANCEL,
    Cue.YES,
    Cue.ASKS_FIRST,
    Cue.UNSPENT,
    Cue.PLAN,
    Cue.THANKS,
)
_SHORTEST_VERB = 5
_EMOJI = Meaning(cues=frozenset({Cue.BREAK}))


def find_words(text: str, lexicon: Lexicon) -> Row:
    words = []
    is_opening = True
    for word in _longest_phrases(tokenize(text), lexicon):
        is_out_of_place = word.has(Cue.OPENS_ONLY) and not is_opening
        words.append(replace(word, meaning=NO_MEANING) if is_out_of_place else word)
        stays_open = word.has(*_BEFORE_AN_OPENING) or word.shape is Shape.MARK
        is_opening = word.has(Cue.BREAK, Cue.AND) or (is_opening and stays_open)
    return Row(words)


def _longest_phrases(tokens: Sequence[Token], lexicon: Lexicon) -> Iterator[Word]:
    """A phrase hides the shorter ones in it: "uber eats" is no ride, and "no regrets" denies nothing."""
    texts = tuple(
        lexicon.speller.respell(token.text) if token.shape is Shape.LETTERS else token.text for token in tokens
    )
    index = 0
    while index < len(tokens):
        first, phrase = tokens[index], lexicon.meanings.longest_at(texts, index)
        if len(phrase) > 1:
            phrase = _without_stolen_words(texts, index, phrase, lexicon)
        index += len(phrase)
        yield Word(
            start=first.start,
            end=tokens[index - 1].end,
            text=" ".join(phrase),
            shape=first.shape if len(phrase) == 1 else Shape.LETTERS,
            meaning=lexicon.meanings.get(phrase) or _unlisted(phrase, lexicon),
        )


def _without_stolen_words(texts: Phrase, index: int, phrase: Phrase, lexicon: Lexicon) -> Phrase:
    """Grammar yields its last words to a name or a topic that goes further: "en la cuenta" to "cuenta RUT"."""
    if lexicon.meanings[phrase].category or lexicon.meanings[phrase].account:
        return phrase
    following = lexicon.meanings.get(texts[index + len(phrase) : index + len(phrase) + 1], NO_MEANING)
    ends_in_one = Cue.NEEDS_SCALE in lexicon.meanings.get(phrase[-1:], NO_MEANING).cues
    if ends_in_one and (following.scale or following.currency) and lexicon.meanings[phrase].number is None:
        return lexicon.meanings.longest_at(phrase[:-1], 0)  # "took a buck"
    for length in range(1, len(phrase)):
        rival = lexicon.meanings.longest_at(texts, index + length)
        if length + len(rival) > len(phrase) and _is_telling(lexicon.meanings[rival]):
            shorter = lexicon.meanings.longest_at(phrase[:length], 0)
            return shorter if shorter in lexicon.meanings else phrase
    return phrase


def _is_telling(meaning: Meaning) -> bool:
    is_a_name = meaning.category or meaning.account or meaning.account_kind or meaning.period or meaning.request
    return bool(is_a_name) or not meaning.cues.isdisjoint((*BOOKKEEPING, Cue.LARGEST))


def _unlisted(phrase: Phrase, lexicon: Lexicon) -> Meaning:
    [word] = phrase
    if len(word) == 1 and unicodedata.category(word) == "So":  # people put an emoji where a full stop would go
        return _EMOJI
    if len(word) > _SHORTEST_VERB and word.endswith("ed") and (thing := lexicon.things.get(word[:-2])):  # "ubered home"
        return Meaning(cues=frozenset({Cue.SPEND}), thing=thing)
    if len(word) < SHORTEST_KEY_WORD:
        return NO_MEANING
    nearest = process.extractOne(word, lexicon.key_words, scorer=OSA.distance, score_cutoff=1)
    # Another last letter makes another tense, or another language's word, and is no typo.
    is_typo = nearest is not None and (nearest[0][:-1] != word[:-1] or len(nearest[0]) != len(word))
    return lexicon.meanings[(nearest[0],)] if nearest and is_typo else NO_MEANING
