"""Choose a category for some words: by an exact match, then a partial one, then a typo."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.language.caching import cached_property
from bot.language.pieces import EDGE, Piece
from bot.language.tokens import folded
from bot.language.types import KnownCategory
from bot.language.words.cues import Cue
from bot.language.words.lexicon import Lexicon

INCOME_KEYS = frozenset({"salary", "other_income"})

_DIMINUTIVE = re.compile(r"(?:ec|c)?it([oa])s?$")
# Shorter words are too often one letter from another real word: "cama", "cana", "casa".
_SHORTEST_INEXACT = 5
_SHORTEST_WITH_TWO_TYPOS = 8
_MOST_INEXACT_WORDS = 6
_BEFORE_A_NAME = ("a", "con", "to", "with")
_SOUNDS_LIKE = {"b": "v", "v": "b", "s": "c", "z": "s", "c": "s", "k": "c", "j": "g", "g": "j", "h": ""}


@dataclass(frozen=True)
class Categoriser:
    lexicon: Lexicon
    categories: Sequence[KnownCategory]
    merchants: Mapping[str, str] = field(default_factory=dict)

    def guess(self, pieces: Iterable[Piece], *, income: bool | None) -> str | None:
        """A built-in key or the name of a user's category. `income` limits it to one side of the ledger."""
        words = [piece for piece in pieces if piece.text]
        # After "a" or "con" comes a name, and Pedro is no misspelt "perro".
        unknown = [
            word.text
            for before, word in pairwise([EDGE, *words])
            if word.is_unknown and len(word.text) >= _SHORTEST_INEXACT and before.text not in _BEFORE_A_NAME
        ]
        return (
            self.exact(words, income=income)
            or self._first(map(self._partial, unknown[:_MOST_INEXACT_WORDS]), income)
            or self._first(map(self._misspelt, unknown[:_MOST_INEXACT_WORDS]), income)
        )

    def exact(self, words: Sequence[Piece], *, income: bool | None = None) -> str | None:
        """What the book's rules say, then the user's own names, then the vocabulary."""
        return self.learned(words, income) or self.own(words, income=income) or self._first(_listed(words), income)

    def learned(self, words: Iterable[Piece], income: bool | None = None) -> str | None:
        text = f" {' '.join(word.text for word in words)} "
        named = (merchant for merchant in self.merchants if f" {folded(merchant)} " in text)
        return self._first((self.merchants[merchant] for merchant in sorted(named, key=len, reverse=True)), income)

    def own(self, words: Iterable[Piece], *, income: bool | None = None) -> str | None:
        """The category that the user made whose name is among the words. The longest name wins."""
        text = f" {' '.join(word.text for word in words)} "
        named = (name for name in self._own_names if f" {name} " in text or f" {name.removesuffix('s')} " in text)
        return self._first((self._own_names[name] for name in sorted(named, key=len, reverse=True)), income)

    def is_income(self, category: str | None) -> bool:
        return category in INCOME_KEYS or any(known.is_income and known.name == category for known in self.categories)

    def _first(self, categories: Iterable[str | None], income: bool | None) -> str | None:
        return next((found for found in categories if found and income in (None, self.is_income(found))), None)

    @cached_property
    def _own_names(self) -> Mapping[str, str]:
        names = {folded(known.name): known.name for known in self.categories if known.key is None}
        return {spelt: name for spelt, name in names.items() if spelt}

    @cached_property
    def _own_words(self) -> Mapping[str, str]:
        words = ((word, known) for known in self.categories for word in folded(known.name).split())
        return {word: known.key or known.name for word, known in words if len(word) >= _SHORTEST_INEXACT}

    def _category_of(self, word: str) -> str | None:
        return self._own_words.get(word) or self.lexicon.things.get(word)

    def _alike(self, word: str) -> list[str]:
        """What a mistyped word may have been. People seldom miss the first letter. The user's names win a tie."""
        return [*(own for own in self._own_words if own[0] == word[0]), *self.lexicon.things_from.get(word[0], ())]

    def _partial(self, word: str) -> str | None:
        """A diminutive ("cafecito"), a word cut short ("veterin"), or a longer one ("pizzahut")."""
        stem = _DIMINUTIVE.sub("", word)
        stems = (word, f"{stem}o", f"{stem}a", f"{stem}e", stem) if stem != word else (word,)
        beginnings = (word[:length] for length in range(min(len(word) - 3, 12), _SHORTEST_INEXACT - 1, -1))
        if found := next(filter(None, map(self._category_of, (*stems, *beginnings))), None):
            return found
        completions = {self._category_of(name) for name in self._alike(word) if name.startswith(word)}
        return completions.pop() if len(completions) == 1 else None

    def _misspelt(self, word: str) -> str | None:
        typos = 2 if len(word) >= _SHORTEST_WITH_TWO_TYPOS else 1
        # Spanish has letters that sound alike, or not at all: "vencina", "elado".
        for spelt in (word, _SOUNDS_LIKE.get(word[0], "h" + word[0]) + word[1:]):
            if near := process.extractOne(spelt, self._alike(spelt), scorer=OSA.distance, score_cutoff=typos):
                return self._category_of(near[0])
        return None


def _listed(words: Sequence[Piece]) -> list[str | None]:
    """The vocabulary's categories for the words, best first: a purpose, then things, then hints."""
    meanings = [word.meaning for word in words if word.meaning.category]
    # Among things, the category that most of them share: "desk salad from Sweetgreen" is no furniture.
    votes = Counter(meaning.thing for meaning in meanings if meaning.thing)
    ranked = sorted(meanings, key=lambda meaning: (Cue.PURPOSE not in meaning.cues, -votes[meaning.thing or ""]))
    return [meaning.category for meaning in ranked]
