"""Reads the files of `vocabulary/`, and finds their phrases in a message.

Every table of a file maps a key to the phrases that have it. A phrase may hold `(this|that)` choices and
`[optional]` parts.
"""

import re
import tomllib
from collections.abc import Iterator
from functools import cached_property
from importlib.resources import files
from itertools import product
from sys import intern
from typing import TypeVar

from bot.language.tokens import spelling

Phrase = tuple[str, ...]

VOCABULARY = files("bot.language") / "vocabulary"

_CHOICE = re.compile(r"(\([^)]*\)|\[[^]]*\])")
_Value = TypeVar("_Value")


class Phrasebook(dict[Phrase, _Value]):
    """It must not change once it has been searched."""

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(word for phrase in self for word in phrase)

    def phrases_at(self, said: Phrase, index: int) -> Iterator[Phrase]:
        """Those that start at this word, the longest first."""
        reach = self._longest_from.get(said[index], 0) if index < len(said) else 0
        for end in range(min(index + reach, len(said)), index, -1):
            if said[index:end] in self:
                yield said[index:end]

    def longest_at(self, said: Phrase, index: int) -> Phrase:
        """Or else the word alone."""
        return next(self.phrases_at(said, index), said[index : index + 1])

    @cached_property
    def _longest_from(self) -> dict[str, int]:
        return {phrase[0]: len(phrase) for phrase in sorted(self, key=len) if phrase}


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
