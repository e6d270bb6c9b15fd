"""The numbers in any text, for checking that a model states none of its own."""

import re
from dataclasses import dataclass
from decimal import Decimal

from bot.language.finding.numbers import find_numbers
from bot.language.finding.words import find_words
from bot.language.pieces import Form, Number
from bot.language.tokens import clean
from bot.language.words.lexicon import lexicon_for

_DIGITS = re.compile(r"\d+")
_LONGEST = 30


@dataclass(frozen=True)
class Figure:
    value: Decimal
    is_spelled: bool = False  # a bare number word, such as "dos"


def find_figures(text: str, locale: str) -> list[Figure]:
    """Each number as the locale reads it. Digits that make no number, as in a date, count run by run."""
    text, lexicon = clean(text), lexicon_for(locale)
    figures = []
    for piece in find_numbers(find_words(text, lexicon), lexicon.decimal_mark):
        if isinstance(piece, Number):
            figures.append(Figure(piece.value, piece.form is Form.SPELLED))
        else:
            figures += [Figure(Decimal(run[:_LONGEST])) for run in _DIGITS.findall(text[piece.start : piece.end])]
    return figures
