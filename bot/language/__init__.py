"""Text to tool calls, as a pure function of the text and its context.

A message passes through stages:

1. Normalise: `tokens` folds the text, and `words/` says what each word means, from the data in `vocabulary/`.
2. Find: `finding/` joins the words into typed `pieces`, which make a `message`.
3. Combine: `entries/` reads each amount with its words, and `subjects/` reads periods, names and filters.
4. Propose: each of the `rules/` may offer one of the `candidates`.
5. Choose: `choosing/` picks one, and tells why.

`parser` runs them. `frames`, `moments/` and `markets/` each read the same tokens by a vocabulary of their own.
"""

from bot.language.figures import Figure, find_figures
from bot.language.parser import asks_about_a_picture, asks_to_undo_an_import, guess_category, parse, parse_correction
from bot.language.types import (
    Call,
    Context,
    KnownAccount,
    KnownCategory,
    KnownNames,
    KnownSecurity,
    Pending,
    PictureIs,
    Reading,
    RecentEntry,
    Term,
)

__all__ = [
    "Call",
    "Context",
    "Figure",
    "KnownAccount",
    "KnownCategory",
    "KnownNames",
    "KnownSecurity",
    "Pending",
    "PictureIs",
    "Reading",
    "RecentEntry",
    "Term",
    "asks_about_a_picture",
    "asks_to_undo_an_import",
    "find_figures",
    "guess_category",
    "parse",
    "parse_correction",
]
