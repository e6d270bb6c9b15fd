"""An amount as people type it into a field: "15.000", "$1,234.50", "12,5".

The browser's `amounts.js` follows the same rule, and `tests/data/typed_amounts.json` holds both to it.
"""

import re
from decimal import Decimal

from babel.numbers import get_decimal_symbol

from finance.money import decimals

_FIGURE = re.compile(r"(-?)([0-9][0-9.,]{0,30}|[.,][0-9]{1,30})")
_AT_THE_LAST_MARK = re.compile(r"(.*)([.,])([0-9]*)")
_WHOLE = re.compile(r"[0-9]+|[0-9]{1,3}([.,])[0-9]{3}(\1[0-9]{3})*")
_NUMBER = re.compile(r"[1-9][0-9]*")
_FIRST_GROUP = re.compile(r"[1-9][0-9]{0,2}")


def read(typed: str, currency: str, locale: str) -> Decimal | None:
    """In major units, or None for what has no sensible reading.

    Three digits after a mark are thousands, unless it is the locale's decimal mark and the currency has decimals.
    """
    if not (figure := _FIGURE.fullmatch(re.sub(r"[\s$]", "", typed))):
        return None
    sign, digits = figure.groups()
    if not (parts := _AT_THE_LAST_MARK.fullmatch(digits)):
        return Decimal(sign + digits)
    head, mark, tail = parts.groups()
    places, is_own_mark = decimals(currency), mark == get_decimal_symbol(locale.replace("-", "_"))
    could_be_thousands = len(tail) == 3 and _NUMBER.fullmatch(head)
    if mark in head or (could_be_thousands and not (is_own_mark and places)):
        whole, fraction = digits, ""
    elif not is_own_mark and len(tail) > places and _FIRST_GROUP.fullmatch(head):
        return None  # "15.0000" is "15.000" with a digit added, and not fifteen
    else:
        whole, fraction = head or "0", tail
    return Decimal(f"{sign}{re.sub('[.,]', '', whole)}.{fraction}") if _WHOLE.fullmatch(whole) else None


def read_minor(typed: str, currency: str, locale: str) -> int | None:
    """The same in minor units. None too for a negative amount, or one with more decimals than the currency has."""
    if (major := read(typed, currency, locale)) is None or major < 0:
        return None
    minor = major.scaleb(decimals(currency))
    return int(minor) if minor == int(minor) else None
