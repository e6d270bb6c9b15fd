"""The day of the purchase, among a receipt's other dates."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta

_MONTHS = {
    name: number
    for names in ("ENE FEB MAR ABR MAY JUN JUL AGO SEP OCT NOV DIC", "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC")
    for number, name in enumerate(names.split(), 1)
}
_MONTH = rf"(?<![A-Z])(?P<month>{'|'.join(_MONTHS)})[A-Z]*"
_YEAR = r"(?P<year>20\d\d|\d\d)(?=\d\d:\d\d|(?![\d:]))"  # OCR may run it into the time
_START = r"(?<![\d/-])"
_EITHER_ORDER = re.compile(rf"{_START}(?P<day>\d\d?) ?([/.-]) ?(?P<month>\d\d?) ?\2 ?{_YEAR}")
_PATTERNS = [
    re.compile(rf"{_START}(?P<year>20\d\d)[/.-](?P<month>\d\d?)[/.-](?P<day>\d\d?)"),
    _EITHER_ORDER,
    re.compile(rf"{_START}(?P<day>\d\d?)(?: DE |[ /.-]?){_MONTH}(?: DEL? |[ /.,'-]{{0,2}}){_YEAR}"),
    re.compile(rf"{_MONTH}\.? ?(?P<day>\d\d?)(?:ST|ND|RD|TH)?[,' ]{{1,2}}{_YEAR}"),
]
_LABELLED = re.compile(r"\b(FECHA|EMISION|DATE)")
_ANOTHER_DAY = re.compile(r"\b(VENC|VALID|VIGEN|HASTA|LIMITE|RES\b|RESOL|EXP\b|EXPIR|RETURN|UNTIL|THRU|DUE|SINCE)")
_OLDEST = timedelta(days=3 * 366)


def date_in(lines: Sequence[str], today: date, *, day_first: bool, is_sure: bool) -> date | None:
    """Unless `is_sure` of the order, 03/04 is read the other way when the first would be in the future."""
    latest = today + timedelta(days=1)  # the shop may be in another time zone
    for line in sorted(lines, key=lambda line: not _LABELLED.search(line)):
        text = _ANOTHER_DAY.split(line)[0]
        text = re.sub(r"(?<=[\d/-])O(?![A-Z])|(?<![A-Z])O(?=\d)", "0", text)
        for days in _readings(text, day_first):
            for day in days[:1] if is_sure else days:
                if today - _OLDEST <= day <= latest:
                    return day
    return None


def _readings(text: str, day_first: bool) -> Iterator[list[date]]:
    """For each date written, the days that it could mean, likeliest first."""
    for pattern in _PATTERNS:
        for match in pattern.finditer(text):
            orders = [(_MONTHS.get(match["month"]) or int(match["month"]), int(match["day"]))]
            if pattern is _EITHER_ORDER:
                orders.insert(day_first, orders[0][::-1])
            days = []
            for month, day in orders:
                with suppress(ValueError):
                    days.append(date(2000 + int(match["year"]) % 100, month, day))
            yield days
