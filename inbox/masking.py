"""Hides phone numbers and emails from staff who may not see them."""

import re
from typing import Any

_EMAIL = r"(?<![\w.%+-])[\w.%+-]+@[\w-]+(?:\.[\w-]+)*"
_GAP = r"[ \u00a0.()-]{0,2}"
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


def mask(value: Any) -> Any:
    """Text, or any JSON that holds some."""
    match value:
        case str():
            return _CONTACT.sub(_masked, value)
        case dict():
            return {mask(key): mask(each) for key, each in value.items()}
        case list() | tuple():
            return [mask(each) for each in value]
        case int() if abs(value) >= 10**8:  # a phone number that was read as an amount
            return mask(str(value))
    return value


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
