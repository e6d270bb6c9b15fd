"""Text that gives each movement as lines of "Date: ...", "Amount: ...", to lines of cells."""

import re
from collections import Counter
from collections.abc import Iterator

from finance.statements.reading.rows import tables

_FIELD = re.compile(r"\s{0,20}([^\W\d_][^\d:,;|\t]{0,39}):(.*)")
_SAMPLE = 120
_MOST_LABELS = 20


def header(text: str) -> list[str]:
    """The labels that repeat, if they name a date and an amount."""
    fields = filter(None, map(_FIELD.match, text.split("\n", _SAMPLE)[:_SAMPLE]))
    labels = [label for label, count in Counter(field[1] for field in fields).items() if count > 1]
    return labels if len(labels) <= _MOST_LABELS and tables.is_header(labels) else []


def records(text: str, labels: list[str]) -> Iterator[tuple[int, list[str]]]:
    """The titles, the labels as a header, and then a row for each movement."""
    start, values = 0, dict[str, str]()
    for number, line in enumerate(text.split("\n"), 1):
        field = _FIELD.match(line)
        if field and field[1] in labels:
            if field[1] in values:
                yield start, [values.get(label, "") for label in labels]
                values = {}
            if not start:
                yield number, labels
            start, values[field[1]] = start if values else number, field[2]
        elif line.strip():
            yield number, [line]
    yield start, [values.get(label, "") for label in labels]
