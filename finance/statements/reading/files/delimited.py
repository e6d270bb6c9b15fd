"""CSV, TSV and their like, to lines of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from finance.statements.reading.cells.text import tidy
from finance.statements.reading.files import labelled
from finance.statements.reading.pages import alignment, pieces
from finance.statements.reading.rows import tables
from finance.statements.reading.types import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Exact, Line, Unreadable

_SEPARATORS = ("\t", ";", ",", "|", "~", "^", ":", " ")
_SAMPLE = 30_000
_LONGEST_LINE = 100_000


def lines(text: str) -> list[Line]:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "")
    if text.count("\n") > 10 * MAX_LINES:
        raise Unreadable("too_many_rows")
    if re.search(rf"^[^\n]{{{_LONGEST_LINE}}}", text, re.MULTILINE):
        raise Unreadable("not_a_statement")
    sample = text[:_SAMPLE]
    dialects = [(separator, quote) for separator in _SEPARATORS if separator in sample for quote in "\"'"]
    merits = {
        dialect: _merit(sample, *dialect) for dialect in dialects if dialect[1] == '"' or f"'{dialect[0]}'" in sample
    }
    best = max(merits, key=lambda dialect: merits[dialect], default=(",", '"'))
    if merits.get(best, (0, 0))[0] == 0 and (labels := labelled.header(sample)):
        return bounded(labelled.records(text, labels))
    in_columns = merits.get(best, (0, 0))[0] == 0 or best[0] in ": "
    if in_columns and len(text) < 100 * _SAMPLE and "  " in sample:
        aligned = alignment.lines(pieces.of_text(text))
        if sum(tables.is_movement(line.cells) for line in aligned[:200]) >= merits.get(best, (0, 0))[0] / 2:
            return aligned
    return bounded(_records(text, *best))


def bounded(records: Iterable[tuple[int, Iterable[str]]]) -> list[Line]:
    """Tidy lines, within the limits. A run of empty lines becomes one."""
    found: list[Line] = []
    tidied = lru_cache(maxsize=4096)(tidy)  # dates and labels repeat, and one copy of each will do
    filled = total = 0
    for number, record in records:
        cells = [each if not each or isinstance(each, Exact) else tidied(each) for each in record]
        while cells and not cells[-1]:
            cells.pop()
        filled, total = filled + bool(cells), total + len(cells)
        if filled > MAX_LINES:
            raise Unreadable("too_many_rows")
        if len(cells) > MAX_COLUMNS or total > MAX_CELLS:
            raise Unreadable("too_many_cells")
        if cells or (found and found[-1].cells):
            found.append(Line(number, cells))
    return found


def _records(text: str, separator: str, quote: str) -> Iterator[tuple[int, list[str]]]:
    """A quote that never closes would swallow the rows after it, so such a line is split as it stands."""
    physical = io.StringIO(text).readlines()
    number = 0
    while number < len(physical):
        line, length = physical[number], 1
        if quote not in line and separator != " ":
            cells = line.rstrip("\n").split(separator)
        else:
            cells, length = _quoted(physical[number : number + 30], separator, quote)
            if (
                len(filled := [each for each in cells if each]) == 1
                and filled[0].count(separator) > 1
                and separator != " "
            ):
                cells = _quoted(filled, separator, quote)[0]  # a spreadsheet took the whole line for one cell
        yield number + 1, cells
        number += length


def _quoted(physical: list[str], separator: str, quote: str) -> tuple[list[str], int]:
    """The first record, and how many lines it takes."""
    try:
        reader = csv.reader(
            physical, delimiter=separator, quotechar=quote, skipinitialspace=separator != "\t", strict=True
        )
        return next(reader), reader.line_num
    except csv.Error:
        line = physical[0].rstrip("\n")
    if line.count(quote) % 2:
        return [each.strip(quote) for each in line.split(separator)], 1
    try:
        return next(csv.reader([line], delimiter=separator, quotechar=quote, skipinitialspace=separator != "\t")), 1
    except csv.Error:
        return line.split(separator), 1


def _merit(sample: str, separator: str, quote: str) -> tuple[int, int]:
    """How much of a table this dialect finds, and then how steady its width is."""
    rows = [
        [tidy(each) for each in cells[:MAX_COLUMNS]] for _, cells in islice(_records(sample, separator, quote), 120)
    ]
    movements = sum(map(tables.is_movement, rows))
    has_header = any(map(tables.is_header, rows))
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if separator in ": " and not (has_header and len(widths) == 1):
        return 0, 0  # they split dates and descriptions, and so find tables where there are none
    return movements + has_header * (movements + 1), max(widths.values(), default=0) + (quote == "'")
