"""Choose a category for some words: by an exact match, then a partial one, then a typo."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.language.cues import Cue
from bot.language.lexicon import Lexicon
from bot.language.pieces import Piece
from bot.language.tokens import spelling
from bot.language.types import KnownCategory

INCOME_KEYS = frozenset({"salary", "other_income"})

_DIMINUTIVE = re.compile(r"(?:ec|c)?it([oa])s?$")
# Shorter words are too often one letter from another real word: "cama", "cana", "casa".
_SHORTEST_INEXACT = 5
_SHORTEST_WITH_TWO_TYPOS = 8
_MOST_INEXACT_WORDS = 6


@dataclass(frozen=True)
class Categoriser:
    lexicon: Lexicon
    categories: Sequence[KnownCategory]

    def guess(self, pieces: Iterable[Piece], *, income: bool | None) -> str | None:
        """A built-in key or the name of a user's category. `income` limits it to one side of the ledger."""
        words = [piece for piece in pieces if piece.text]
        unknown = [word.text for word in words if word.is_unknown and len(word.text) >= _SHORTEST_INEXACT]
        return (
            self.own(words, income=income)
            or self._first(_listed(words), income)
            or self._first(map(self._partial, unknown[:_MOST_INEXACT_WORDS]), income)
            or self._first(map(self._misspelt, unknown[:_MOST_INEXACT_WORDS]), income)
        )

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
        names = {" ".join(spelling(known.name)): known.name for known in self.categories if known.key is None}
        return {folded: name for folded, name in names.items() if folded}

    @cached_property
    def _single_words(self) -> Mapping[str, str]:
        """What a mistyped word may have been. The user's names come first, and so win a tie."""
        own = {
            word: known.key or known.name
            for known in self.categories
            for word in spelling(known.name)
            if len(word) >= _SHORTEST_INEXACT
        }
        return {**own, **self.lexicon.things, **own}

    def _partial(self, word: str) -> str | None:
        """A diminutive ("cafecito"), a word cut short ("veterin"), or a longer one ("pizzahut")."""
        known = self._single_words
        stem = _DIMINUTIVE.sub("", word)
        stems = (word, f"{stem}o", f"{stem}a", f"{stem}e", stem) if stem != word else (word,)
        beginnings = (word[:length] for length in range(min(len(word) - 3, 12), _SHORTEST_INEXACT - 1, -1))
        if found := next((known[form] for form in (*stems, *beginnings) if form in known), None):
            return found
        completions = {category for name, category in known.items() if name.startswith(word)}
        return completions.pop() if len(completions) == 1 else None

    def _misspelt(self, word: str) -> str | None:
        typos = 2 if len(word) >= _SHORTEST_WITH_TWO_TYPOS else 1
        near = process.extract(word, list(self._single_words), scorer=OSA.distance, score_cutoff=typos)
        # People seldom miss the first letter, and in a short word it usually makes another word.
        likely = (name for name, _, _ in near if name[0] == word[0] or len(word) > _SHORTEST_INEXACT + 1)
        return next((self._single_words[name] for name in likely), None)


def _listed(words: Sequence[Piece]) -> list[str | None]:
    """The vocabulary's categories for the words, best first: a purpose, then things, then hints."""
    ranked = sorted(words, key=lambda word: (not word.has(Cue.PURPOSE), word.meaning.thing is None))
    return [word.meaning.category for word in ranked]
