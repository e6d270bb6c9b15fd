"""How the names that people type are stored and recognised."""

import re
import string
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from django.utils.translation import gettext as _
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
    return " ".join(_plain(name.replace("_", " ")).split())[:MAX_LENGTH]


def words(text: str) -> str:
    """Free text as it is searched: its folded words, with a space on either side of each."""
    found = re.findall(r"[^\W_]+", _plain(text.replace("'", "").replace("’", "")))
    return f" {' '.join(found)} " if found else ""


def tag(text: str, *, field: str = "tags") -> str:
    """How a tag is stored: "denver-trip" for "#Denver trip"."""
    if not (slug := "-".join(words(text).split())[:MAX_LENGTH]):
        raise Invalid(_("A tag needs a letter or a digit."), field=field)
    return slug


def match_words(folded: str, candidates: Mapping[str, _T]) -> _T | None:
    """The only candidate that has these whole words: "chase" for "chase checking"."""
    return _only([value for name, value in candidates.items() if f" {folded} " in f" {name} "])


def match_near(name: str, candidates: Mapping[str, _T]) -> _T | None:
    """An exact match, then a partial one, then a typo."""
    folded = fold(name)
    return candidates.get(folded) or match_part(folded, candidates) or match_typo(folded, candidates)


def match_part(folded: str, candidates: Mapping[str, _T]) -> _T | None:
    """The only candidate in which a word starts with this text: "super" for "supermercado"."""
    if len(folded) < 3:
        return None
    return _only([value for name, value in candidates.items() if f" {folded}" in f" {name}"])


def match_typo(folded: str, candidates: Mapping[str, _T]) -> _T | None:
    """The only nearest candidate, within two letters, or one for a short name."""
    allowed = 2 if len(folded) > 6 else 1 if len(folded) > 3 else 0
    alike = {name: value for name, value in candidates.items() if _labels(name) == _labels(folded)}
    for distance in range(allowed + 1):
        if near := [value for name, value in alike.items() if OSA.distance(folded, name) == distance]:
            return _only(near)
    return None


def _plain(text: str) -> str:
    """Without case or accents."""
    if text.isascii():  # several times quicker, and most text is
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _labels(name: str) -> list[str]:
    """Digits and lone letters tell "Visa 1234" from "Visa 1235" and "Loan A" from "Loan B", and are never typos."""
    return re.findall(r"\d+|\b\w\b", name)


def _only(values: list[_T]) -> _T | None:
    return values[0] if values and all(value == values[0] for value in values) else None
