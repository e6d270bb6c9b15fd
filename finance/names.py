"""How the names that people type are stored and recognised."""

import re
import string
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from rapidfuzz.distance import OSA

from accounts.errors import Invalid

MAX_LENGTH = 100

_T = TypeVar("_T")


def clean(name: str, *, field: str) -> str:
    name = " ".join(name.split())
    if not fold(name) or len(name) > MAX_LENGTH:
        raise Invalid(f"A name needs 1 to {MAX_LENGTH} characters.", field=field)
    return name


def title_case(name: str) -> str:
    return string.capwords(name)[:MAX_LENGTH]


def fold(name: str) -> str:
    """The form in which names are compared: without case, accents or spare spaces."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("_", " "))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())[:MAX_LENGTH]


def match_part(folded: str, candidates: Mapping[str, _T]) -> _T | None:
    """The only candidate in which a word starts with this text: "super" for "supermercado"."""
    if len(folded) < 3:
        return None
    return _only([value for name, value in candidates.items() if f" {folded}" in f" {name}"])


def match_typo(folded: str, candidates: Mapping[str, _T]) -> _T | None:
    """The only nearest candidate, within two letters, or one for a short name. Digits are never typos."""
    allowed = 2 if len(folded) > 6 else 1 if len(folded) > 3 else 0
    same_digits = {name: value for name, value in candidates.items() if _digits(name) == _digits(folded)}
    for distance in range(allowed + 1):
        if near := [value for name, value in same_digits.items() if OSA.distance(folded, name) == distance]:
            return _only(near)
    return None


def _digits(name: str) -> list[str]:
    return re.findall(r"\d+", name)


def _only(values: list[_T]) -> _T | None:
    return values[0] if values and all(value == values[0] for value in values) else None
