"""Amounts as banks write them. What "1.250" means is settled for a whole file, by `decimal_mark`."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from accounts.regions import is_currency
from finance.statements.reading.cells import words
from finance.statements.reading.types import Exact

_SAME = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "’": "'", "´": "'", "＋": "+"})
_PARTS = re.compile(r"(\D{0,12}?)((?<![A-Za-z/])[.,]\d+|\d(?:[\d.,' ]{0,28}\d)?)(\D{0,12})", re.ASCII)
_PLAIN = re.compile(r"(-?)(\d{1,18}(?:[.,]\d{1,18})?)", re.ASCII)
_SCIENTIFIC = re.compile(r"[-+]?\d(?:[.,]\d{1,17})?[eE][-+]\d\d?", re.ASCII)
_DIGITS = re.compile(r"\d*[.,]?\d+|[1-9]\d{0,2}([.,' ])(?:\d{2,3}\1)*\d{3}(?:(?!\1)[.,]\d+)?")
_AFFIX = re.compile(r"U\$[SD]|S/|[^\W\d_]+\$?|[^\s.*']")
_SIDES = {"CR": 1, "C": 1, "H": 1, "BIJ": 1, "DR": -1, "DB": -1, "D": -1, "S": -1, "AF": -1, "OD": -1}
_NOTHING = re.compile(r"[-–—−_.*$€£ ]*|n/?a|null|none|nan", re.IGNORECASE)


class Figure(NamedTuple):
    digits: str  # with its points and commas
    sign: int = 0  # as written: 0 when it has none
    side: int = 0  # 1 for a mark such as CR, and -1 for DR
    currency: str = ""

    @property
    def is_zero(self) -> bool:
        return not self.digits.strip("0.,")

    def value(self, mark: str) -> Decimal:
        """With its sign, given the file's decimal mark."""
        mark = _own_mark(self.digits) or mark
        size = Decimal(self.digits.replace("," if mark == "." else ".", "").replace(",", "."))
        return -size if self.sign < 0 else size


def parse(cell: str) -> Figure | None:
    if plain := _PLAIN.fullmatch(cell):
        return Figure(Exact(plain[2]) if isinstance(cell, Exact) else plain[2], -1 if plain[1] else 0)
    if len(cell) > 50:
        return None
    if _SCIENTIFIC.fullmatch(cell):
        number = Decimal(cell.replace(",", "."))
        return Figure(Exact(f"{abs(number):f}"), -1 if number < 0 else 0)
    parts = _PARTS.fullmatch(re.sub(r"(?<=\d)[.,]--?$", "", cell.translate(_SAME)))
    if not parts or not _DIGITS.fullmatch(parts[2]):
        return None
    sign, side, currency = 0, 0, ""
    for affix in _AFFIX.findall(f"{parts[1]} {parts[3]}".upper().replace("M.N.", "MN")):
        if affix in "-()":
            sign = -1
        elif affix == "+":
            sign = 1
        elif affix in _SIDES and (len(affix) > 1 or affix in parts[3].upper()):
            side = _SIDES[affix]
        elif (code := _sign(affix)) is not None:
            currency = code or currency
        else:
            return None
    return Figure(parts[2].replace(" ", "").replace("'", ""), sign, side, currency)


def is_blank(cell: str) -> bool:
    """Whether it is one of the ways to write that a column has no amount on this row."""
    return not cell or bool(_NOTHING.fullmatch(cell))


def decimal_mark(figures: Iterable[Figure], decimals: int) -> str:
    """What most of the figures that can only be read in one way say. With none, three digits are thousands."""
    written = [figure.digits for figure in figures if not isinstance(figure.digits, Exact)]
    votes = Counter(map(_own_mark, written))
    del votes[""]
    if votes and decimals:  # where there are no cents, "990.0" from a spreadsheet does not make "3.000" three
        return votes.most_common(1)[0][0]
    has_points = any("." in digits and not _own_mark(digits) for digits in written)
    return "." if has_points == (decimals >= 3) else ","


def currency_named(text: str) -> str:
    """The one currency that a header or a title names, if it does."""
    found = {_sign(each) or "" for each in _AFFIX.findall(text[:200].upper()) if len(each) != 2 or "$" in each}
    found |= {"PEN"} if "S/" in text else set()
    spaced = f" {' '.join(words.split(text))} "
    found |= {code for name, code in _names().items() if f" {name} " in spaced}
    found.discard("")
    if len(found) > 1 and "USD" in found and "$" not in text and "usd" not in spaced:
        found.discard("USD")  # "dólares canadienses (CAD)"
    return found.pop() if len(found) == 1 else ""


def currency_in(cell: str) -> str:
    """The currency that a cell of a column of currencies holds."""
    code = cell.upper()
    return code if is_currency(code) else _signs().get(code) or _names().get(" ".join(words.split(cell)), "")


def _sign(affix: str) -> str | None:
    """The currency of a sign such as "€" or "CAD$": empty if several use it, and None if it is no sign."""
    return _signs().get(affix, _signs().get(affix.removesuffix("$")))


def _own_mark(digits: str) -> str:
    """The decimal mark that these digits prove, if they prove one."""
    if isinstance(digits, Exact):
        return "."
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0:
        return ""
    mark, other = (".", ",") if digits[last] == "." else (",", ".")
    if digits.count(mark) > 1:
        return other
    is_thousands_shaped = len(digits) - last == 4 and 1 <= last <= 3 and digits[0] != "0" and other not in digits
    return "" if is_thousands_shaped else mark


@cache
def _signs() -> dict[str, str]:
    known = words.load("currencies")
    return {code: code for code in known["codes"].split()} | dict(known["signs"])


@cache
def _names() -> dict[str, str]:
    return dict(words.load("currencies")["names"])
