"""One date as it is written. Its order and its year may be open: `chronology` settles those for a whole file."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache, lru_cache
from typing import NamedTuple

from finance.statements.reading.cells import words

_TIME = re.compile(r"(?:T|,? (?:- |a las |at )?|(?<=\d{4})[:-])\d{1,2}[:h]\d{2}.{0,25}$|(?<=\d)(?:Z|[+-]\d\d:\d\d)$")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d{1,2})(?: ?(?:\2|') ?(\d{1,4}))?\.?", re.ASCII)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_NAME = r"[^\W\d_]{3,10}\.?"
_IN_TEXT = re.compile(
    rf"(?<![\d.,/-])(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{{4}}|\d\d)(?![-/.]\d)"
    rf"|\d\d?(?:st|nd|rd|th|\.)?[-/ ](?:de )?{_NAME},?[-/ ](?:del? )?\d{{4}}|\d\d?[-/]{_NAME}[-/]\d\d"
    rf"|\b{_NAME} \d\d?(?:st|nd|rd|th)?,? \d{{4}})(?!\d)",
    re.IGNORECASE,
)
_RANGE_DASH = re.compile(r"(?:(?<=[ /.]\d{4})|(?<=[/.]\d\d))-(?=[^\W\d_]|\d\d?[/. ])")
_SERIALS = range(25_569, 73_051)  # 1970 to 2099, as a spreadsheet counts days
_YEARS = range(1900, 2200)
_LEAP_YEAR = 2000


class Written(NamedTuple):
    first: int
    second: int
    year: int | None
    is_open: bool = False  # otherwise the first is the day, and the second the month
    is_dotted: bool = False

    def on(self, order: str, year: int = _LEAP_YEAR) -> date | None:
        """The date in this order, if there is one. `year` serves a date that has none."""
        day, month, own_year = self.first, self.second, self.year
        if self.is_open and order == "mdy":
            day, month = month, day
        elif self.is_open and order == "ymd":
            if own_year is None or own_year > 99:
                return None
            day, own_year = own_year, day
        if own_year is not None:
            year = own_year if own_year > 99 else own_year + (2000 if own_year < 70 else 1900)
        try:
            return date(year, month, day) if year in _YEARS else None
        except ValueError:
            return None

    def __str__(self) -> str:
        return "/".join(f"{part:02}" for part in (self.first, self.second, self.year) if part is not None)


def parse(cell: str, *, expected: bool = False) -> Written | None:
    """`expected` admits the forms that are dates only under a header that says so: 46083, 14.03 and 140326."""
    return _parse(str(cell), expected) if 3 <= len(cell) <= 60 else None


def day_alone(cell: str) -> Written | None:
    """A day of the month that the statement's period gives."""
    return Written(int(cell), 0, None) if re.fullmatch(r"0?[1-9]|[12][0-9]|3[01]", cell) else None


def in_text(text: str) -> Iterator[Written]:
    """The dates with a year in a line of prose."""
    return filter(None, map(parse, _IN_TEXT.findall(_RANGE_DASH.sub(" - ", text))))


def month_named(word: str) -> int | None:
    return _months().get(word)


@lru_cache(maxsize=4096)
def _parse(cell: str, expected: bool) -> Written | None:
    cell = _TIME.sub("", cell.strip("'*").partition(" as of ")[0]).strip()
    if numeric := _NUMERIC.fullmatch(cell):
        found = _numeric(*numeric.groups(), expected=expected)
    elif re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", cell):
        found = _unseparated(re.split("[.,]", cell)[0], expected)
    else:
        found = _worded(cell, expected)
    if not found and expected and re.fullmatch(r"[0-9]{5}[.,][0-9]+", cell):
        found = _unseparated(cell[:5], expected)
    return found if found and any(map(found.on, ("dmy", "mdy", "ymd"))) else None


def _numeric(first: str, mark: str, second: str, third: str | None, *, expected: bool) -> Written | None:
    if len(first) == 4:
        return Written(int(third), int(second), int(first)) if third and len(third) <= 2 else None
    if (
        len(first) == 3
        or (third and len(third) == 3)
        or (not expected and (mark == " " or (mark == "." and not third)))
    ):
        return None
    return Written(int(first), int(second), int(third) if third else None, True, mark == ".")


def _unseparated(digits: str, expected: bool) -> Written | None:
    if len(digits) in (8, 12, 14) and digits[:2] in ("19", "20"):
        found = Written(int(digits[6:8]), int(digits[4:6]), int(digits[:4]))
        if found.on("dmy") and (expected or len(digits) == 8):
            return found
    if not expected:
        return None
    if len(digits) == 5 and int(digits) in _SERIALS:
        day = date(1899, 12, 30) + timedelta(int(digits))
        return Written(day.day, day.month, day.year)
    if len(digits) in (6, 7, 8):
        digits = digits.zfill(8) if len(digits) == 7 else digits  # a spreadsheet dropped the zero
        return Written(int(digits[:2]), int(digits[2:4]), int(digits[4:]), True)
    return None


def _worded(cell: str, expected: bool) -> Written | None:
    fillers, weekdays = _other_words()
    tokens = [token for token in _TOKEN.findall(" ".join(words.split(cell))) if token not in fillers]
    if (
        len(tokens) > 2
        and tokens[0] in weekdays
        and (len(tokens) > 3 or tokens[0] not in _months() or tokens[2].isalpha())
    ):
        tokens = tokens[1:]
        if all(map(str.isdigit, tokens)):
            return _parse("/".join(tokens), expected)
    numbers = [token for token in tokens if token.isascii() and token.isdigit() and len(token) in (1, 2, 4)]
    if "年" in cell and len(numbers) == 3:
        return Written(int(numbers[2]), int(numbers[1]), int(numbers[0]))
    named = [_months()[token] for token in tokens if token in _months()]
    if len(named) != 1 or len(numbers) != len(tokens) - 1 or len(numbers) not in (1, 2):
        return None
    if len(numbers[0]) == 4:
        numbers.reverse()
    return Written(int(numbers[0]), named[0], int(numbers[1]) if len(numbers) == 2 else None)


@cache
def _months() -> dict[str, int]:
    meanings = defaultdict(set)
    for month, names in enumerate(words.load("calendar")["months"], 1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                meanings[name[:length]].add(month)
    return {start: min(months) for start, months in meanings.items() if len(months) == 1}


@cache
def _other_words() -> tuple[set[str], set[str]]:
    known = words.load("calendar")
    weekdays = {name[:length] for name in known["weekdays"].split() for length in (2, 3, 4, len(name))}
    return set(known["fillers"].split()), weekdays
