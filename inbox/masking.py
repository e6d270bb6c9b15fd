"""Hides phone numbers and emails from staff who may not see them."""

import re
from collections.abc import Collection
from itertools import combinations
from typing import Any

_EMAIL = r"(?<![\w.%+-])[\w.%+-]+@[\w-]+(?:\.[\w-]+)*"
_GAP = "[ \u00a0.()-]{0,2}"
_PHONES = [
    rf"\+ ?\(?\d(?:{_GAP}\d){{7,14}}",  # with its country's code
    r"\d{9,}",
    r"(?:(?:\(\d{1,3}\) ?|\d{1,3}[ .-]){0,3})\d{4}[ .-]\d{4}",  # 9 1234 5678, (55) 1234-5678
    r"(?:\d{1,3}[ .-])?(?:\(\d{3}\) ?|\d{3}[ .-]?)\d{3}[ .-]\d{4}",  # (415) 555-0132
    r"(?:\d{1,3}[ -]){1,2}\d{7,10}",  # 9 12345678
    r"\d{1,3}(?:[ -]\d{2,3}){3,5}(?![.,]\d)",  # 55 12 34 56 78
    r"9\d\d[ -]\d{3}[ -]\d{3}",
]
# Eight digits in a row are as likely an amount, unless the words before them say otherwise.
_ANNOUNCED = r"(?i:\b(?:tel|cel|fono|n[uú]m|phone|whats|wsp|ll[aá]m|call)\w*)\D{1,12}?(?P<short>\d{7,8})(?!\d)"
_CONTACT = re.compile(rf"{_EMAIL}|(?<![\d$])(?:{'|'.join(_PHONES)})(?!\d)|{_ANNOUNCED}")
_DIGITS_SHOWN = 2
_SHORTEST_PIECE = 3
_NUMBER = re.compile(r"(?<!\d)(?P<whole>\d{1,3}(?:[.,]\d{3})+|\d+)(?:[.,]00)?(?!\d)")

MAY_HOLD_A_PHONE = f"([0-9]{_GAP}){{7}}"  # in a form that either database reads


def mask(value: Any, pieces: Collection[str] = ()) -> Any:
    """Text, or any JSON that holds some. `pieces` are hidden too, wherever one is a whole number."""
    match value:
        case str():
            text = _CONTACT.sub(_masked, value)
            return _NUMBER.sub(lambda found: _unless_among(pieces, found), text) if pieces else text
        case dict():
            return {mask(key, pieces): mask(each, pieces) for key, each in value.items()}
        case list() | tuple():
            return [mask(each, pieces) for each in value]
        case int() if abs(value) >= 10**8 or str(abs(value)) in pieces:  # a phone number that was read as an amount
            return mask(str(value), pieces)
    return value


def pieces_of_phones(text: str) -> set[str]:
    """The amounts that a phone number here could be taken for, as 8765 from "9 8765 4321". Also in cents."""
    pieces = set()
    for found in _CONTACT.finditer(text):
        groups = re.findall(r"\d+", found["short"] or ("" if "@" in found[0] else found[0]))
        runs = ("".join(groups[start:end]).lstrip("0") for start, end in combinations(range(len(groups) + 1), 2))
        pieces |= {run + cents for run in runs if len(run) >= _SHORTEST_PIECE for cents in ("", "00")}
    return pieces


def unmask(edited: str, original: str) -> str:
    """Put back what was hidden, in a text that someone edited while seeing it masked."""
    for found in _CONTACT.finditer(original):
        edited = edited.replace(_masked(found), found[0], 1)
    return edited


def _masked(found: re.Match[str]) -> str:
    text = found[0]
    if "@" in text and not found["short"]:
        return f"{text[0]}•••@•••"
    return f"{text.removesuffix(found['short']) if found['short'] else ''}•••••{text[-_DIGITS_SHOWN:]}"


def _unless_among(pieces: Collection[str], number: re.Match[str]) -> str:
    return "•••" if re.sub(r"\D", "", number["whole"]).lstrip("0") in pieces else number[0]
