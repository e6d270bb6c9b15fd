"""Reads the files of `vocabulary/`, and finds their phrases in a message.

Every table of a file maps a key to the phrases that have it. A phrase may hold `(this|that)` choices and
`[optional]` parts.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from importlib.resources import files
from itertools import chain, product
from sys import intern
from typing import Self, TypeVar

from bot.language.tokens import spelling

Phrase = tuple[str, ...]

VOCABULARY = files("bot.language") / "vocabulary"

_CHOICE = re.compile(r"(\([^)]*\)|\[[^]]*\])")
_Value = TypeVar("_Value")


class Phrasebook(Mapping[Phrase, _Value]):
    """Phrases, each with a value. Books that differ little share one table: see `amended`."""

    def __init__(self, values: Mapping[Phrase, _Value]) -> None:
        self._shared = dict(values)
        self._shared_reach = _reach(self._shared)
        self._own: dict[Phrase, _Value] = {}
        self._own_reach: dict[str, int] = {}

    def amended(self, values: Mapping[Phrase, _Value]) -> Self:
        """A book with these phrases added or replaced, which costs no more memory than they do."""
        book = copy(self)
        book._own = {**self._own, **values}
        book._own_reach = _reach(book._own)
        return book

    def __getitem__(self, phrase: Phrase) -> _Value:
        return self._own[phrase] if phrase in self._own else self._shared[phrase]

    def __contains__(self, phrase: object) -> bool:
        return phrase in self._shared or phrase in self._own

    def __iter__(self) -> Iterator[Phrase]:
        return chain(self._shared, (phrase for phrase in self._own if phrase not in self._shared))

    def __len__(self) -> int:
        return len(self._shared) + len(self._own.keys() - self._shared.keys())

    def phrases_at(self, said: Phrase, index: int) -> Iterator[Phrase]:
        """Those that start at this word, the longest first."""
        if index >= len(said):
            return
        reach = max(self._shared_reach.get(said[index], 0), self._own_reach.get(said[index], 0))
        for end in range(min(index + reach, len(said)), index, -1):
            if said[index:end] in self:
                yield said[index:end]

    def longest_at(self, said: Phrase, index: int) -> Phrase:
        """Or else the word alone."""
        return next(self.phrases_at(said, index), said[index : index + 1])


def words_in(phrases: Iterable[Phrase]) -> frozenset[str]:
    return frozenset(chain.from_iterable(phrases))


def templates(folder: str, language: str = "") -> Iterator[tuple[str, str, str]]:
    """Each line of a folder's files, or of its file for one language, with the table and the key that it is under."""
    for file in sorted((VOCABULARY / folder).iterdir(), key=lambda file: file.name):
        if not language or file.name == f"{language}.toml":
            for table, rows in tomllib.loads(file.read_text("utf-8")).items():
                yield from ((template, table, key) for key, listed in rows.items() for template in listed)


def definitions(folder: str, language: str = "") -> Iterator[tuple[Phrase, str, str]]:
    """The same, for each phrase that the lines stand for."""
    for template, table, key in templates(folder, language):
        yield from ((phrase, table, key) for phrase in expand(template))


def expand(template: str) -> set[Phrase]:
    spelt = (spelling("".join(parts)) for parts in product(*map(_choices, _CHOICE.split(template))))
    return {tuple(map(intern, phrase)) for phrase in spelt}


def _choices(part: str) -> list[str]:
    if part.startswith("("):
        return part[1:-1].split("|")
    if part.startswith("["):
        return ["", *part[1:-1].split("|")]
    return [part]


def _reach(phrases: Iterable[Phrase]) -> dict[str, int]:
    """The length of the longest phrase that each word opens."""
    return {phrase[0]: len(phrase) for phrase in sorted(phrases, key=len) if phrase}
