"""Reads an amount that was typed into a page's address."""

import re
from decimal import Decimal

from finance.money import decimals

_FIGURE = re.compile(r"\$?([0-9]{1,3}(?:[.,][0-9]{3}){0,3}|[0-9]{1,12})(?:[.,]([0-9]{1,2}))?")


def minor_of(typed: str, currency: str) -> int | None:
    """Three digits after a mark are thousands, and fewer are decimals."""
    if not (figure := _FIGURE.fullmatch(typed.replace(" ", ""))):
        return None
    minor = Decimal(f"{re.sub('[.,]', '', figure[1])}.{figure[2] or 0}").scaleb(decimals(currency))
    return int(minor) if minor == int(minor) else None
