"""QIF, which says neither the order of its dates nor its currency."""

import io
from collections.abc import Iterator

from finance import money
from finance.statements.reading.cells import amounts, dates
from finance.statements.reading.cells.text import tidy, with_memo
from finance.statements.reading.rows import chronology
from finance.statements.reading.types import MAX_LINES, Hints, Row, Source, Statement, Unreadable

_OTHER_LISTS = ("", "cat", "class", "tag", "memorized", "invst", "port", "security", "prices", "budget", "template")


def read(text: str, hints: Hints) -> Statement:
    statement = Statement("qif", "qif")
    currency = hints.answers.currency or hints.currency
    found = []
    for count, (line, kind, record) in enumerate(_records(text)):
        if count > MAX_LINES:
            raise Unreadable("too_many_rows")
        when = dates.parse(record.get("D", "").replace("'", "/").replace("-", "/").replace(" /", "/"), expected=True)
        when = when or dates.parse(record.get("D", ""), expected=True)
        figure = amounts.parse(record.get("T") or record.get("U", ""))
        payee, memo = record.get("P", ""), record.get("M", "")
        if kind in _OTHER_LISTS:
            statement.skip(line, "not_a_movement", *record.values())
        elif payee.lower() == "opening balance":
            statement.skip(line, "summary", *record.values())
        elif when and figure:
            description = with_memo(payee, memo)
            found.append((line, when, figure, description, Source(is_card="card" in kind or hints.is_card)))
        else:
            statement.skip(line, "bad_amount" if when else "bad_date", *record.values())
    days = chronology.settle([each[1] for each in found], chronology.Evidence(), hints, statement)
    mark = amounts.decimal_mark((each[2] for each in found), money.decimals(currency))
    for line, when, figure, description, source in found:
        if day := days.get(when):
            statement.rows.append(Row(line, day, figure.value(mark), figure.currency or currency, description, source))
        else:
            statement.skip(line, "bad_date", str(when), description)
    return statement


def _records(text: str) -> Iterator[tuple[int, str, dict[str, str]]]:
    """Each record's first line, the kind of list that it is in, and its fields."""
    kind, start = "bank", 0
    record: dict[str, str] = {}
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if not (line := line.strip()):
            continue
        code = line[0].upper()
        if record and (code in "^!" or (code == "D" and "D" in record)):
            yield start, kind, record
            record = {}
        if code == "!" and line[1:].lower().startswith(("type", "account")):
            kind = line.lower().partition(":")[2].strip()
        elif code in "DTUPMN":
            start = start if record else number
            record.setdefault(code, tidy(line[1:]))
    if record:
        yield start, kind, record
