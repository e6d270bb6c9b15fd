"""Tags the words of a text with what they say of time, or ask of a reminder."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

from rapidfuzz.distance import OSA

from bot.language.tokens import LONGEST_RUN, Shape, tokenize
from bot.language.words.courtesies import courtesies
from bot.language.words.lexicon import lexicon_for
from bot.language.words.phrases import Phrase, Phrasebook, definitions, words_in

_MOST_DIGITS = 4
_SHORTEST_MISTYPED = 4
_BORROWED = ("weekday", "month", "number")  # from the ledger's vocabulary


@dataclass(frozen=True)
class Term:
    text: str = ""
    shape: Shape | None = None
    start: int = 0
    end: int = 0
    tags: Mapping[str, str] = field(default_factory=dict)  # each table that lists it, and its key there

    def has(self, *roles: str) -> bool:
        return not self.tags.keys().isdisjoint(roles)

    def value(self, table: str) -> int | None:
        return int(self.tags[table]) if table in self.tags else None


_EDGE = Term()


class Terms(tuple[Term, ...]):
    def at(self, index: int) -> Term:
        return self[index] if 0 <= index < len(self) else _EDGE

    def skip(self, index: int, *roles: str) -> int:
        limit = index + LONGEST_RUN
        while index < limit and self.at(index).has(*roles):
            index += 1
        return index

    def find(self, *roles: str) -> int | None:
        return next((index for index, term in enumerate(self) if term.has(*roles)), None)


def locales_to_try(locale: str) -> tuple[str, str]:
    """Their own, and the other language's. The two are never mixed: "once" and "a" are words of both."""
    return locale, "en-US" if locale.startswith("es") else "es-MX"


@lru_cache(maxsize=16)  # several rules ask of each message
def find_terms(text: str, locale: str) -> Terms:
    tokens, vocabulary = tokenize(text), _vocabulary(locale)
    texts = tuple(_respelt(token.text, locale) if token.shape is Shape.LETTERS else token.text for token in tokens)
    terms, index = [], 0
    while index < len(tokens):
        first, phrase = tokens[index], vocabulary.longest_at(texts, index)
        size = len(phrase)
        is_a_count = size == 1 and first.text.isdecimal() and len(first.text) <= _MOST_DIGITS
        tags = {"number": first.text} if is_a_count else vocabulary.get(phrase, {})
        terms.append(Term(" ".join(phrase), first.shape, first.start, tokens[index + size - 1].end, tags))
        index += size
    return Terms(terms)


def _respelt(word: str, locale: str) -> str:
    """As the ledger's vocabulary would have it. A word that asks for a reminder may also be one letter off."""
    speller = lexicon_for(locale).speller
    if word in _words(locale) and word not in speller.short_forms:
        return word
    if (respelt := speller.respell(word)) != word or word in speller.known or len(word) < _SHORTEST_MISTYPED:
        return respelt
    return next((key for key in _key_words(locale) if OSA.distance(word, key, score_cutoff=1) <= 1), word)


@cache
def _words(locale: str) -> frozenset[str]:
    return words_in(_vocabulary(locale))


@cache
def _key_words(locale: str) -> list[str]:
    return sorted(phrase[0] for phrase, tags in _vocabulary(locale).items() if "often_mistyped" in tags)


@cache
def _vocabulary(locale: str) -> Phrasebook[dict[str, str]]:
    tagged: defaultdict[Phrase, dict[str, str]] = defaultdict(dict)
    meanings = lexicon_for(locale).meanings
    for word in (phrase for phrase in meanings if len(phrase) == 1):
        meaning = meanings[word]
        for table in _BORROWED:
            if (value := getattr(meaning, table)) is not None and value % 1 == 0:
                tagged[word][table] = str(value)
        if meaning.scale or meaning.currency:
            tagged[word]["money"] = ""
    for phrase in courtesies(locale[:2]):
        tagged[phrase]["manners"] = ""
    for phrase, table, key in definitions("moments", locale[:2]):
        tagged[phrase] |= {key: ""} if table == "roles" else {table: key}
    return Phrasebook(tagged)
