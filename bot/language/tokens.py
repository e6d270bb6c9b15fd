"""Cut text into tokens, with case, accents and apostrophes folded away."""

import re
import unicodedata
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

# How many words a look ahead or back passes over. With no limit, "de de de…" would take quadratic time.
LONGEST_RUN = 50


class Shape(StrEnum):
    DATE = auto()
    CLOCK = auto()
    DIGITS = auto()
    LETTERS = auto()
    MARK = auto()


class Token(NamedTuple):
    text: str
    shape: Shape
    start: int
    end: int


# A plain space groups thousands only before a zero ("15 000"), since "iphone 15 999" holds two numbers.
_TOKEN = re.compile(
    r"""
      (?P<date>    (?: \d{1,4} (?P<separator>[-/.]) \d{1,2} (?P=separator) \d{2,4} | \d{4} - \d{1,2} - \d
                     | \d{1,2} / \d{1,2} ) (?!\d) )
    | (?P<clock>   \d{1,2} : \d\d (?: :\d\d )? (?!\d) )
    | (?P<digits>  (?: \d+ | (?<![\w.]) \.\d ) (?: \d | [.,]\d | ['’\u00a0\u2009\u202f]\d{3} | [ ]0\d\d(?!\d) )* )
    | (?P<letters> [^\W\d_]+ (?: ['’´] [^\W\d_]+ )* )
    | (?P<mark>    [^\s\ufe0f\u200d] | \n )
    """,
    re.VERBOSE,
)
_APOSTROPHES = "'’´"
_STRETCHED = re.compile(r"([a-z])\1{2,}")


def clean(text: str) -> str:
    """Compose accents, so that each letter is one character, and drop what cannot be stored."""
    if text.isascii() and text.isprintable():
        return text
    storable = "".join(char for char in text if char.isspace() or unicodedata.category(char) not in ("Cc", "Cs"))
    return unicodedata.normalize("NFC", storable)


@lru_cache(maxsize=16)  # each vocabulary asks for those of the same message
def tokenize(text: str) -> tuple[Token, ...]:
    tokens = []
    for match in _TOKEN.finditer(text):
        shape = Shape(str(match.lastgroup))
        folded = _fold(match[0]) if shape is Shape.LETTERS else match[0]
        tokens.append(Token(folded, shape, match.start(), match.end()))
    return tuple(tokens)


def spelling(text: str) -> tuple[str, ...]:
    """The folded tokens of a phrase, by which any two ways of typing it compare equal."""
    if text.replace(" ", "").isalpha():  # nearly all of the vocabulary, which every start reads
        return tuple(map(_fold, text.split()))
    return tuple(token.text for token in tokenize(clean(text)))


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """A name's spelling as one string. Cached, since a book's names come with each of its messages."""
    return " ".join(spelling(name))


def _fold(word: str) -> str:
    if word.isascii():
        return _STRETCHED.sub(r"\1", word.replace("'", "").lower())
    letters = unicodedata.normalize("NFKD", "".join(char for char in word if char not in _APOSTROPHES)).casefold()
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return _STRETCHED.sub(r"\1", bare) if bare.strip() else word  # a few letters are nothing but an accent
