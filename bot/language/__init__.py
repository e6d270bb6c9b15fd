"""Text to tool calls, as a pure function of the text and its context.

A message passes through stages, each in its own module:

1. Normalise: `tokens` folds the text, and `lexicon` says what its words and phrases mean.
2. Find typed pieces: `numbers`, `dates`, `amounts` and `accounts`.
3. Combine them: `clauses` and `drafts` give each amount its words, and `verdicts` asks whether money moved.
4. Propose: each of the named `rules` may offer a reading.
5. Choose: `parser` ranks the readings.

The words themselves are data, in `vocabulary/`.
"""

from bot.language.parser import guess_category, parse, parse_correction
from bot.language.types import Call, Context, KnownCategory, Pending, Reading, RecentEntry

__all__ = [
    "Call",
    "Context",
    "KnownCategory",
    "Pending",
    "Reading",
    "RecentEntry",
    "guess_category",
    "parse",
    "parse_correction",
]
