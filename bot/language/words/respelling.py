"""Put right the words that people shorten, mistype or spell by ear, so that the vocabulary lists each only once."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Self

# Spanish spellings that sound alike, and endings that speech drops: "kiero", "pasao", "aorre".
_BY_EAR = [
    (re.compile(pattern), sound)
    for pattern, sound in (
        (r"qu(?=[ei])|c(?![eih])|q", "k"),
        (r"c(?=[ei])|z", "s"),
        (r"(?<!c)h", ""),
        (r"v", "b"),
        (r"ll", "y"),
        (r"g(?=[ei])", "j"),
        (r"(?<=[ai])do(?=s?$)", "o"),
    )
]
_DOUBLED = re.compile(r"(.)\1")
_SHORTEST = 4
_SHORTEST_SWAPPED = 5
_LONGEST = 20


@dataclass(frozen=True)
class Speller:
    known: frozenset[str]
    short_forms: Mapping[str, str]
    by_sound: Mapping[str, str]
    is_spanish: bool
    taught: frozenset[str] = frozenset()

    @classmethod
    def of(cls, known: frozenset[str], grammar: Iterable[str], short_forms: Mapping[str, str], language: str) -> Self:
        """Only words of `grammar` are arrived at. A thing's typo costs a category, and Sara is no "Zara"."""
        is_spanish = language == "es"
        by_sound = {_sound(word, is_spanish=is_spanish): word for word in sorted(grammar) if len(word) >= _SHORTEST}
        return cls(known, short_forms, by_sound, is_spanish)

    def respell(self, word: str) -> str:
        if word in self.short_forms:
            return self.short_forms[word]
        if word in self.known or word in self.taught or not _SHORTEST <= len(word) <= _LONGEST:
            return word
        if heard := self._heard(word):
            return heard
        swaps = (swapped for swapped in _swaps(word) if swapped in self.known and self._heard(swapped) == swapped)
        return next(swaps, word) if len(word) >= _SHORTEST_SWAPPED else word

    def _heard(self, word: str) -> str | None:
        return self.by_sound.get(_sound(word, is_spanish=self.is_spanish))


def _sound(word: str, *, is_spanish: bool) -> str:
    if not is_spanish:
        return _DOUBLED.sub(r"\1", word.removesuffix("g") if word.endswith("ing") else word)
    for pattern, sound in _BY_EAR:
        word = pattern.sub(sound, word)
    return _DOUBLED.sub(r"\1", word)


def _swaps(word: str) -> Iterator[str]:
    """The word with two neighbouring letters exchanged, the first apart."""
    for at in range(1, len(word) - 1):
        yield word[:at] + word[at + 1] + word[at] + word[at + 2 :]
