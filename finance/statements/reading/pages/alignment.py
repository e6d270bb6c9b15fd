"""Text that is in columns only by where it stands, as in a PDF or a printout, to lines of cells."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.pages.grid import PRICED_ROLES, Grid
from finance.statements.reading.pages.pieces import (
    Placed,
    closing_amounts,
    cut,
    figures_in,
    overlap,
    spans_of,
    tidied,
)
from finance.statements.reading.rows import tables
from finance.statements.reading.types import MAX_LINES, Line, Unreadable

_MOST_HEADER_LINES = 3
_LOOK_AHEAD = 60


def lines(placed: Sequence[Placed]) -> list[Line]:
    if len(placed) > MAX_LINES:
        raise Unreadable("too_many_rows")
    rows = [tidied(row) for row in placed]
    rows = [_parted_headers(row, rows[at + 1 : at + _LOOK_AHEAD]) for at, row in enumerate(rows)]
    headers = dict(_headers(rows))
    edges = [] if headers else _amount_edges(rows)
    found: list[Line] = []
    grid = None
    index = 0
    while index < len(rows):
        row, length = rows[index], 1
        if index in headers:
            columns, length = headers[index]
            below = takewhile(lambda at: at not in headers, range(index + length, len(rows)))
            grid = Grid(columns, [rows[at] for at in below])
            cells = [column.text for column in columns]
        elif grid:
            cells = grid.cells(row)
        else:
            cells = _by_edges(edges, row) if edges and _is_movement(row) else [piece.text for piece in row]
        while cells and not cells[-1]:
            cells.pop()
        found.append(Line(index + 1, cells))
        index += length
    return found


def _parted_headers(row: Placed, below: list[Placed]) -> Placed:
    """Parts the headers of amounts that stand so close that they read as one, where the amounts below are apart."""
    if len(row) < 2 or not tables.is_wordy([piece.text for piece in row]):
        return row
    row, at, spans = list(row), 0, None
    while at < len(row):
        piece = row[at]
        cuts = [cut(piece, space.start()) for space in re.finditer(" ", piece.text)] if len(piece.text) < 80 else []
        if cuts := [halves for halves in cuts if all(words.roles(half.text) & PRICED_ROLES for half in halves)]:
            spans = spans_of(figures_in(below)) if spans is None else spans
            if len(under := [span for span in spans if overlap(span, piece) > 0]) > 1:
                row[at : at + 1] = min(cuts, key=lambda halves: abs(halves[0].right - under[0].right))
        at += 1
    return row


def _headers(rows: list[Placed]) -> Iterator[tuple[int, tuple[Placed, int]]]:
    """By the line on which each starts: its columns, and how many lines it takes."""
    index = 0
    while index < len(rows):
        length = 0
        while length < _MOST_HEADER_LINES and index + length < len(rows) and _is_header_part(rows[index + length]):
            length += 1
        stack = rows[index : index + length]
        while stack and len(stack[-1]) == 1 and words.cues(stack[-1][0].text) & {"heading_in", "heading_out"}:
            stack.pop()
        is_a_heading = (
            stack and len(stack[0]) == 1 and tables.is_header([each.text for each in _stacked(stack[1:] or stack)])
        )
        if stack and not is_a_heading and tables.is_header([each.text for each in _stacked(stack)]):
            yield index, (_stacked(stack), len(stack))
            index += len(stack)
        else:
            if stack and tables.heads_balances([each.text for each in stack[0]]):
                yield index, (stack[0], 1)
            index += 1


def _is_header_part(row: Placed) -> bool:
    texts = [piece.text for piece in row]
    if len(texts) == 1:
        return (
            len(texts[0].split()) <= 2
            and bool(words.roles(texts[0]))
            and not words.cues(texts[0]) & {"opening", "closing"}
        )
    return tables.adds_to_header(texts) or tables.is_header(texts)


def _stacked(stack: list[Placed]) -> Placed:
    """The columns are those of the fullest line. The other lines add their words to the columns that they are over."""
    fullest = max(stack, key=len)
    columns = list(fullest)
    for row in stack:
        columns += [piece for piece in row if not any(overlap(piece, column) > 0 for column in columns)]
    return [
        column._replace(text=" ".join(piece.text for row in stack for piece in row if overlap(piece, column) > 0))
        for column in sorted(columns)
    ]


def _is_movement(row: Placed) -> bool:
    return len(row) > 1 and bool(dates.parse(row[0].text) and amounts.parse(row[-1].text))


def _amount_edges(rows: list[Placed]) -> Placed:
    """With no header, the columns of amounts are where the amounts overlap."""
    spans = spans_of(piece for row in rows if _is_movement(row) for piece in closing_amounts(row))
    most = max((len(closing_amounts(row)) for row in rows if _is_movement(row)), default=0)
    return spans if len(spans) <= most + 1 else spans[:1] * most  # ragged text has no columns


def _by_edges(edges: Placed, row: Placed) -> list[str]:
    closing = closing_amounts(row)
    middle = [piece.text for piece in row[1 : len(row) - len(closing)]]
    second_date = middle.pop(0) if middle and dates.parse(middle[0]) else ""
    figures = [""] * len(edges)
    for piece in closing:
        free = [at for at in range(len(edges)) if not figures[at]]
        if free:
            figures[max(free, key=lambda at: overlap(piece, edges[at]))] = piece.text
    return [row[0].text, second_date, " ".join(middle), *figures]
