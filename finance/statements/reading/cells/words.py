"""The vocabulary, and how text is looked up in it."""

import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from finance import names

Phrase = tuple[str, ...]

_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_ASCII_WORD = re.compile(r"[a-z0-9]+")


def load(name: str) -> dict[str, Any]:
    return tomllib.loads((files("finance.statements.reading") / "vocabulary" / f"{name}.toml").read_text("utf-8"))


@lru_cache(maxsize=256)  # several rules ask about one row, and most rows start alike
def split(text: str) -> Phrase:
    """Its words, without case or accents."""
    if text.isascii():  # several times quicker, and most rows are
        return tuple(_ASCII_WORD.findall(text.lower().replace("'", "")))
    return tuple(names.words(text).split())


class Glossary:
    def __init__(self, name: str) -> None:
        self._tags: dict[Phrase, set[str]] = defaultdict(set)
        self._languages: dict[Phrase, set[str]] = defaultdict(set)
        for language, lists in load(name).items():
            for tag, listed in lists.items():
                for phrase in map(split, listed.split(",")):
                    self._tags[phrase].add(tag)
                    self._languages[phrase].add(language)
        self._lengths: dict[str, list[int]] = {}  # of the phrases that start with a word, longest first
        for first, length in sorted({(phrase[0], len(phrase)) for phrase in self._tags}, reverse=True):
            self._lengths.setdefault(first, []).append(length)

    def whole(self, words: Phrase) -> set[str]:
        """The tags of exactly these words."""
        return self._tags.get(words) or set()

    def anywhere(self, words: Phrase) -> set[str]:
        """The tags of every phrase among the words."""
        found: set[str] = set()
        for start, word in enumerate(words):
            for length in self._lengths.get(word, ()):
                found.update(self._tags.get(words[start : start + length], ()))
        return found

    def longest(self, words: Phrase) -> set[str]:
        """The same, but a word counts only in its longest phrase: "credit card" is no credit."""
        return {tag for phrase in self._cover(words) for tag in self._tags[phrase]}

    def opening(self, words: Phrase, tag: str) -> int:
        """How many of the first words are a phrase with this tag."""
        for length in self._lengths.get(words[0], ()) if words else ():
            if length <= len(words) and tag in self._tags.get(words[:length], ()):
                return length
        return 0

    def languages(self, texts: Iterable[Phrase]) -> set[str]:
        """Those that explain the most phrases."""
        votes = Counter(each for words in texts for phrase in self._cover(words) for each in self._languages[phrase])
        return {language for language, count in votes.items() if count == max(votes.values())}

    def _cover(self, words: Phrase) -> Iterator[Phrase]:
        start = 0
        while start < len(words):
            possible = (words[start : start + length] for length in self._lengths.get(words[start], ()))
            if phrase := next((each for each in possible if each in self._tags), ()):
                yield phrase
            start += len(phrase) or 1


@cache
def headers() -> Glossary:
    return Glossary("headers")


@cache
def phrases() -> Glossary:
    return Glossary("phrases")


def header_words(cell: str) -> Phrase:
    return split(_CAMEL_CASE.sub(" ", cell))


def roles(cell: str) -> set[str]:
    """What a column with this header may be. A sentence is no header."""
    words = header_words(cell) if len(cell) <= 80 else ()
    if len(words) == 1 and words[0].upper() in _currency_codes():
        return {"weak_amount"}
    return headers().longest(words) if len(words) <= 8 else set()


def cues(text: str) -> set[str]:
    return phrases().anywhere(split(text))


@cache
def _currency_codes() -> set[str]:
    return set(load("currencies")["codes"].split())
