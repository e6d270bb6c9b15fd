"""Text that is in columns only by where it stands, as in a PDF or a printout, to lines of cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from finance.statements.reading import amounts, dates, tables, words
from finance.statements.reading.text import tidy
from finance.statements.reading.types import MAX_COLUMNS, MAX_LINES, Line, Unreadable

_MONEY_SHAPE = re.compile(r"\d[.,]\d{2,3}(?!\d)|[$€£]")
_SIGN = re.compile(r"[-+−$€£]{1,2}|R\$|US\$|CR|DR|[CDHS]")
_MOST_HEADER_LINES = 3
_LOOK_AHEAD = 60
_PRICED = {*tables.MONEY_ROLES, "balance"}


class Piece(NamedTuple):
    """Words with no wide gap between them."""

    left: float
    right: float
    text: str


Placed = list[Piece]  # one line; an empty one is a gap


def of_text(text: str) -> list[Placed]:
    runs = (re.finditer(r"\S+(?: \S+)*", line.expandtabs()) for line in text.split("\n"))
    return [[Piece(run.start(), run.end(), run[0]) for run in line] for line in runs]


def lines(placed: Sequence[Placed]) -> list[Line]:
    if len(placed) > MAX_LINES:
        raise Unreadable("too_many_rows")
    rows = [
        _separated(_with_signs([each._replace(text=tidy(each.text)) for each in row[:MAX_COLUMNS]])) for row in placed
    ]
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
            grid = _Grid(columns, [rows[at] for at in below])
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


def _with_signs(row: Placed) -> Placed:
    """Joins a sign that is set apart to its amount."""
    joined: Placed = []
    for piece in filter(lambda each: each.text, row):
        last = joined[-1] if joined else None
        if last and amounts.parse(both := f"{last.text} {piece.text}"):
            is_near = piece.left - last.right < 3 * (last.right - last.left) / len(last.text) + 1
            is_prefix = _SIGN.fullmatch(last.text) and not last.text.isalpha() and (is_near or last.text not in "-+−")
            if is_prefix or (_SIGN.fullmatch(piece.text) and is_near and piece.text != "$"):
                joined[-1] = Piece(
                    piece.left if is_prefix else last.left, piece.right if is_prefix else last.right, both
                )
                continue
        joined.append(piece)
    return joined


def _separated(row: Placed) -> Placed:
    """Parts the dates that open a line, and the amounts that close it, from a description that touches them."""
    row, at = list(row), 0
    while at < min(len(row), 2) and (length := _opening_date(row[at].text)):
        row[at : at + 1] = _cut(row[at], length)
        at += 1
    end = len(row) - 1
    while at and end >= at and len(row) - end <= 4:
        if (start := _closing_amount(row[end].text)) is None:
            break
        row[end : end + 1] = _cut(row[end], start - 1) if start else [row[end]]
        end -= not start
    return row


def _opening_date(text: str) -> int:
    """The length of the date that the text starts with."""
    for word in list(re.finditer(r"\S+", text[:40]))[4::-1]:
        start = text[: word.end()]
        if start == text:
            may_end_a_date = True
        elif word[0].isdecimal():  # in "14 MAR 76 STATION", 76 is no year
            may_end_a_date = len(word[0]) == 4 or start.count(" ") == 1 or 15 <= int(word[0][:4]) <= 39
        else:
            may_end_a_date = word[0][-1].isdigit() or bool(dates.month_named("".join(words.split(word[0])[-1:])))
        if may_end_a_date and dates.parse(start) and not re.search(r"\d:\d\d\S* \w{3}", start):
            return len(start)
    return 0


def _closing_amount(text: str) -> int | None:
    if amounts.parse(text):
        return 0
    for word in list(re.finditer(r"\S+", text))[-3:]:
        rest = text[word.start() :]
        if (
            word.start()
            and _MONEY_SHAPE.search(rest)
            and not re.match(r"\d{1,3} \d|- |[A-Za-z]+ ", rest)
            and amounts.parse(rest)
        ):
            return word.start()
    return None


def _cut(piece: Piece, at: int) -> Placed:
    if at >= len(piece.text):
        return [piece]
    each = (piece.right - piece.left) / len(piece.text)
    return [
        Piece(piece.left, piece.left + each * at, piece.text[:at]),
        Piece(piece.left + each * (at + 1), piece.right, piece.text[at + 1 :]),
    ]


def _parted_headers(row: Placed, below: list[Placed]) -> Placed:
    """Parts the headers of amounts that stand so close that they read as one, where the amounts below are apart."""
    if len(row) < 2 or not tables.is_wordy([piece.text for piece in row]):
        return row
    row, at, spans = list(row), 0, None
    while at < len(row):
        piece = row[at]
        cuts = [_cut(piece, space.start()) for space in re.finditer(" ", piece.text)] if len(piece.text) < 80 else []
        if cuts := [halves for halves in cuts if all(words.roles(half.text) & _PRICED for half in halves)]:
            spans = _spans(_figures(below)) if spans is None else spans
            if len(under := [span for span in spans if _overlap(span, piece) > 0]) > 1:
                row[at : at + 1] = min(cuts, key=lambda halves: abs(halves[0].right - under[0].right))
        at += 1
    return row


def _figures(rows: list[Placed]) -> Placed:
    """The numbers on the lines that have a date."""
    dated = (row for row in rows if any(dates.parse(piece.text, expected=True) for piece in row))
    return [piece for row in dated for piece in row if amounts.parse(piece.text) and not dates.parse(piece.text)]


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
        columns += [piece for piece in row if not any(_overlap(piece, column) > 0 for column in columns)]
    return [
        column._replace(text=" ".join(piece.text for row in stack for piece in row if _overlap(piece, column) > 0))
        for column in sorted(columns)
    ]


class _Grid:
    """Puts each piece of a line under its header."""

    def __init__(self, columns: Placed, rows: list[Placed]) -> None:
        roles = [words.roles(column.text) for column in columns]
        self._columns = list(columns)
        self._dated = [at for at, each in enumerate(roles) if each & {*tables.DATE_ROLES[:3]} or each == {"value_date"}]
        priced = (at for at, each in enumerate(roles) if each & _PRICED)
        self._priced = [at for at in priced if at not in self._dated and not roles[at] & {"kind", "description"}]
        self._others = [at for at in range(len(columns)) if at not in (*self._dated, *self._priced)]
        self._described = [at for at in self._others if roles[at] & {"description", "payee", "kind"}] or self._others
        self._numbered = [at for at in self._others if "identifier" in roles[at]]
        filled = self._widen(_figures(rows))
        # With no amounts under it, "Cargo/Abono" is a column of directions.
        marks = [at for at in self._priced if at not in filled and roles[at] >= {"debit", "credit"}]
        self._priced, self._others = [at for at in self._priced if at not in marks], self._others + marks
        self._add_unnamed(rows)

    def cells(self, row: Placed) -> list[str]:
        cells = [""] * (len(self._columns) + (not self._others))
        for piece in row:
            if (at := self._place(piece, cells)) is None:
                continue
            if at in self._priced and cells[at]:  # the one before was the end of the description
                spill = self._described[0] if self._described else -1
                cells[spill], cells[at] = f"{cells[spill]} {cells[at]}".strip(), ""
            cells[at] = f"{cells[at]} {piece.text}".strip()
        return cells

    def _add_unnamed(self, rows: list[Placed]) -> None:
        """Amounts to the right of every header, beside other amounts, are a column of their own: often the balance."""
        edge = max(column.right for column in self._columns)
        beside = (row[-1] for row in rows if len(_closing_amounts(row)) > 1 and self._nearest(row[-2]) in self._priced)
        if spans := _spans(piece for piece in beside if piece.left > edge):
            self._priced.append(len(self._columns))
            self._columns.append(Piece(spans[0].left, spans[-1].right, ""))

    def _widen(self, figures: Placed) -> set[int]:
        """Stretch each column over its numbers, which may stand beside a centred header. Gives those that have any."""
        spans = [(span, self._nearest(span)) for span in _spans(figures)[:MAX_COLUMNS]]
        owned = {at: span for span, at in spans if _overlap(span, self._columns[at]) > 0}
        for span in (span for span, at in spans if _overlap(span, self._columns[at]) <= 0):
            right = sum(column.left < span.left for column in self._columns)
            own = [piece for piece in figures if _overlap(piece, span) > 0]
            keeps_left = len({round(each.left) for each in own}) == 1 < len({round(each.right) for each in own})
            for at in (right, right - 1) if keeps_left else (right - 1, right):
                if (
                    at in (*self._priced, *self._numbered)
                    and at not in owned
                    and (at < right or at == self._nearest(span))
                ):
                    owned[at] = span
                    break
        for at in owned.keys() & {*self._priced, *self._numbered}:
            column, span = self._columns[at], owned[at]
            self._columns[at] = Piece(min(column.left, span.left), max(column.right, span.right), column.text)
        return set(owned)

    def _nearest(self, piece: Piece) -> int:
        return max(range(len(self._columns)), key=lambda at: _overlap(piece, self._columns[at]))

    def _place(self, piece: Piece, cells: list[str]) -> int | None:
        nearest = self._nearest(piece)
        column = self._columns[nearest]
        is_aligned = _overlap(piece, column) > 0
        if free := [at for at in self._dated if not cells[at]]:
            follows_a_date = not is_aligned and free != self._dated
            if (nearest in self._dated or follows_a_date) and dates.parse(piece.text, expected=nearest in self._dated):
                return nearest if nearest in free else free[0]
        if nearest in self._priced and amounts.is_blank(piece.text):
            return None
        # A reference may stand near the amounts, but short of their header.
        if (
            nearest in self._priced
            and amounts.parse(piece.text)
            and (piece.right >= column.left or _MONEY_SHAPE.search(piece.text))
        ):
            return nearest
        if is_aligned and (nearest in self._others or (nearest in self._dated and not any(cells))):
            return nearest
        return max(self._described, key=lambda at: _overlap(piece, self._columns[at]), default=-1)


def _spans(pieces: Iterable[Piece]) -> Placed:
    """The stretches that the pieces cover between them."""
    spans: Placed = []
    for piece in sorted(pieces):
        if spans and piece.left <= spans[-1].right:
            spans[-1] = spans[-1]._replace(right=max(spans[-1].right, piece.right))
        else:
            spans.append(piece)
    return spans


def _overlap(piece: Piece, column: Piece) -> float:
    """Negative when they are apart."""
    return min(piece.right, column.right) - max(piece.left, column.left)


def _is_movement(row: Placed) -> bool:
    return len(row) > 1 and bool(dates.parse(row[0].text) and amounts.parse(row[-1].text))


def _closing_amounts(row: Placed) -> Placed:
    count = next(
        (count for count, piece in enumerate(reversed(row[1:])) if not amounts.parse(piece.text)), len(row) - 1
    )
    return row[len(row) - count :]


def _amount_edges(rows: list[Placed]) -> Placed:
    """With no header, the columns of amounts are where the amounts overlap."""
    spans = _spans(piece for row in rows if _is_movement(row) for piece in _closing_amounts(row))
    most = max((len(_closing_amounts(row)) for row in rows if _is_movement(row)), default=0)
    return spans if len(spans) <= most + 1 else spans[:1] * most  # ragged text has no columns


def _by_edges(edges: Placed, row: Placed) -> list[str]:
    closing = _closing_amounts(row)
    middle = [piece.text for piece in row[1 : len(row) - len(closing)]]
    second_date = middle.pop(0) if middle and dates.parse(middle[0]) else ""
    figures = [""] * len(edges)
    for piece in closing:
        free = [at for at in range(len(edges)) if not figures[at]]
        if free:
            figures[max(free, key=lambda at: _overlap(piece, edges[at]))] = piece.text
    return [row[0].text, second_date, " ".join(middle), *figures]
