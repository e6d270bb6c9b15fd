"""The cells of Tally's own CSV file, after a spreadsheet has saved it in its own way."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, lru_cache
from itertools import islice

from babel.dates import get_month_names

from accounts.spreadsheets import unescape_cell
from finance import names
from finance.exports.checks import refusal
from finance.exports.csv_file import REFERENCE

_HEAD = 8192
_TITLE_LINES = 30
_SEPARATORS = ",;\t|"
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_TIME = re.compile(r"[T\s]+\d{1,2}:\d\d.*")
_SYMBOL = re.compile(r"[\s'’$€£¥]|^[A-Z]{2,3}|[A-Z]{3}$")
_NUMBERS = {
    ".": re.compile(r"([0-9]{1,18}|[1-9][0-9]{0,2}(,[0-9]{3}){1,5})?(\.[0-9]{0,20})?([eE][+-]?[0-9]{1,2})?"),
    ",": re.compile(r"([0-9]{1,18}|[1-9][0-9]{0,2}(\.[0-9]{3}){1,5})?(,[0-9]{0,20})?([eE][+-]?[0-9]{1,2})?"),
}


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if (head := data[:40]).count(0) > len(head) // 3:
        return data.decode("utf-16-le" if head[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data" and data.startswith(codecs.BOM_UTF8):
            return data.decode("utf-8-sig", "replace")
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def recognises(text: str) -> bool:
    return _header(text) is not None


def records(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the header that is not empty, with the line on which it starts."""
    if not (found := _header(text)):
        raise refusal("This is not one of Tally's exports.", "unrecognised")
    above, separator, header = found
    lines = islice(io.StringIO(text, newline=""), above + 1, None)
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), above + 2
    try:
        for cells in reader:
            if len(cells) == 1:  # a spreadsheet that expected another separator kept the whole row in one cell
                cells = next(csv.reader(io.StringIO(cells[0], newline=""), delimiter=separator), [])
            if any(map(str.strip, cells)) and not (REFERENCE in "".join(cells) and _names(cells) == header):
                yield line, {name: unescape_cell(cell.strip(" ")) for name, cell in zip(header, cells, strict=False)}
            line = above + 2 + reader.line_num
    except csv.Error:
        raise refusal(
            f"Line {line} is damaged: a quotation mark is missing or out of place.", "damaged", line=line
        ) from None


@lru_cache(maxsize=4096)
def dates(cell: str) -> dict[str, date]:
    """The days that it can mean, by the order of its parts."""
    parts = re.findall(r"[0-9]{1,8}|[^\W\d_]+", names.fold(_TIME.sub("", cell[:60])))
    numbers = [part for part in parts if part.isdecimal()]
    month = next((_months()[part[:3]] for part in reversed(parts) if part[:3] in _months()), None)
    readings: dict[str, tuple[str, str | int, str]] = {}
    match numbers:
        case [serial] | [serial, "0"] if len(serial) == 5:
            return {"ymd": _SPREADSHEET_DAY_ZERO + timedelta(int(serial))}
        case [packed] if len(packed) == 8:
            readings = {"ymd": (packed[:4], packed[4:6], packed[6:])}
        case [first, last] if month:
            readings = {"ymd": (first, month, last) if len(first) == 4 else (last, month, first)}
        case [first, middle, last] if len(first) == 4:
            readings = {"ymd": (first, middle, last)}
        case [first, middle, last]:
            readings = {"dmy": (last, middle, first), "mdy": (last, first, middle), "ymd": (first, middle, last)}
    found = {}
    for order, (year, month_number, day) in readings.items():
        with suppress(ValueError):
            found[order] = date(int(year) + (2000 if len(year) <= 2 else 0), int(month_number), int(day))
    return found


def numbers(cell: str) -> dict[str, Decimal]:
    """The numbers that it can mean, by decimal mark."""
    text = _SYMBOL.sub("", unicodedata.normalize("NFKC", cell[:60]).replace("−", "-"))
    digits = _SYMBOL.sub("", text.strip("()+-"))
    sign = -1 if text.startswith(("-", "(")) or text.endswith("-") else 1
    return {
        mark: sign * Decimal(digits.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, pattern in _NUMBERS.items()
        if digits.lstrip(".,")[:1].isdecimal() and pattern.fullmatch(digits)
    }


def _header(text: str) -> tuple[int, str, list[str]] | None:
    """How many lines are above it, its separator and its names."""
    for above, line in enumerate(islice(io.StringIO(text[:_HEAD], newline=""), _TITLE_LINES)):
        for separator in _SEPARATORS:
            header = _names(line.split(separator))
            if REFERENCE in header and len(header) > 1:
                return above, separator, header
    return None


def _names(cells: list[str]) -> list[str]:
    return [names.words(cell).strip().replace(" ", "_") for cell in cells]


@cache
def _months() -> dict[str, int]:
    spellings = (get_month_names("wide", locale=language).items() for language in ("en", "es"))
    return {name[:3].lower(): number for spelling in spellings for number, name in spelling}
