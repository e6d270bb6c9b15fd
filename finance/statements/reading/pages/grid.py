"""The columns under one header of a page."""

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.pages.pieces import (
    MONEY_SHAPE,
    Piece,
    Placed,
    closing_amounts,
    figures_in,
    overlap,
    spans_of,
)
from finance.statements.reading.rows import tables
from finance.statements.reading.types import MAX_COLUMNS

PRICED_ROLES = {*tables.MONEY_ROLES, "balance"}


class Grid:
    """Puts each piece of a line under its header."""

    def __init__(self, columns: Placed, rows: list[Placed]) -> None:
        roles = [words.roles(column.text) for column in columns]
        self._columns = list(columns)
        self._dated = [at for at, each in enumerate(roles) if each & {*tables.DATE_ROLES[:3]} or each == {"value_date"}]
        priced = (at for at, each in enumerate(roles) if each & PRICED_ROLES)
        self._priced = [at for at in priced if at not in self._dated and not roles[at] & {"kind", "description"}]
        self._others = [at for at in range(len(columns)) if at not in (*self._dated, *self._priced)]
        self._described = [at for at in self._others if roles[at] & {"description", "payee", "kind"}] or self._others
        self._numbered = [at for at in self._others if "identifier" in roles[at]]
        filled = self._widen(figures_in(rows))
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
        beside = (row[-1] for row in rows if len(closing_amounts(row)) > 1 and self._nearest(row[-2]) in self._priced)
        if spans := spans_of(piece for piece in beside if piece.left > edge):
            self._priced.append(len(self._columns))
            self._columns.append(Piece(spans[0].left, spans[-1].right, ""))

    def _widen(self, figures: Placed) -> set[int]:
        """Stretch each column over its numbers, which may stand beside a centred header. Gives those that have any."""
        spans = [(span, self._nearest(span)) for span in spans_of(figures)[:MAX_COLUMNS]]
        owned = {at: span for span, at in spans if overlap(span, self._columns[at]) > 0}
        for span in (span for span, at in spans if overlap(span, self._columns[at]) <= 0):
            right = sum(column.left < span.left for column in self._columns)
            own = [piece for piece in figures if overlap(piece, span) > 0]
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
        return max(range(len(self._columns)), key=lambda at: overlap(piece, self._columns[at]))

    def _place(self, piece: Piece, cells: list[str]) -> int | None:
        nearest = self._nearest(piece)
        column = self._columns[nearest]
        is_aligned = overlap(piece, column) > 0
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
            and (piece.right >= column.left or MONEY_SHAPE.search(piece.text))
        ):
            return nearest
        if is_aligned and (nearest in self._others or (nearest in self._dated and not any(cells))):
            return nearest
        return max(self._described, key=lambda at: overlap(piece, self._columns[at]), default=-1)
