"""Tells a table's movements from its totals, its headings and the text that runs on from the row above."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from django.utils.functional import cached_property

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.cells.amounts import Figure
from finance.statements.reading.cells.dates import Written
from finance.statements.reading.rows.columns import Columns, cell
from finance.statements.reading.rows.tables import Table
from finance.statements.reading.types import MAX_TEXT, Line, Statement

_MOST_RUN_ON_LINES = 6
_PENDING = 2  # a heading's side, beside 1 for money in and -1 for money out
_TEXT_GUARD = re.compile(r"^'(?=\w)")  # keeps a spreadsheet from taking a cell for a number
_LETTER = re.compile(r"[^\W\d_]")


@dataclass(slots=True)
class Movement:
    line: int
    cells: list[str]
    when: Written
    text: str
    figures: tuple[Figure | None, ...]  # one for each of the money columns
    balance: Figure | None
    heading: int  # the direction that its section's heading gives, or 0


@dataclass
class Gathered:
    movements: list[Movement] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)  # the other lines, which may give a period or a balance


def gather(table: Table, columns: Columns, statement: Statement) -> Gathered:
    return _Gatherer(table, columns, statement).run()


def is_summary(text: str) -> bool:
    """Whether a line is a total or a balance. "TOTAL BRILLO AUTOLAVADO" is a car wash."""
    said, known = words.split(text[:120]), words.phrases()
    if known.opening(said, "opening") or known.opening(said, "closing"):
        return True
    if "total" not in known.whole(said[:1]) and "total" not in known.whole(said[1:2]):
        return False
    plain = (word for word in said if not word.isdigit() and not dates.month_named(word))
    return all(known.whole((word,)) & {"total", "total_filler"} or amounts.currency_in(word) for word in plain)


def _opens_pending(text: str) -> bool:
    said = words.split(text[:80])
    return len(said) > 1 and "heading_pending" in words.phrases().whole(said)


class _Gatherer:
    def __init__(self, table: Table, columns: Columns, statement: Statement) -> None:
        self._table, self._columns, self._statement = table, columns, statement
        self._money = columns.money
        self._found = Gathered()
        self._heading = 0
        self._day: Written | None = None  # for a bank that writes each day once
        self._run_on = 0  # how many more lines the last movement's text may take
        self._unfinished: list[Line] = []  # lines whose amount may come on a later one
        self._is_between_pages = False
        self._ran_on: dict[int, tuple[str, list[Line]]] = {}  # by a movement's line: its own text, and the lines added

    def run(self) -> Gathered:
        lines = self._table.lines
        for index, line in enumerate(self._with_centred_texts(lines) if self._statement.format == "pdf" else lines):
            if (above := self._table.preceded_by.get(index)) is not None:
                self._run_on, self._is_between_pages = 0, False
                for each in above:
                    self._note_heading(each)
            self._read(line)
        self._give_up_unfinished()
        self._take_back_footer()
        return self._found

    def _with_centred_texts(self, lines: list[Line]) -> list[Line]:
        """Where a date and its amounts stand halfway down a text of two lines, the upper line joins them."""
        lines, columns = list(lines), self._columns
        for index, (upper, lower) in enumerate(pairwise(lines) if columns.texts else ()):
            at, text = columns.texts[0], self._text(upper.cells)
            is_bare = columns.date_in(lower.cells) and len(lower.cells) > at and not self._text(lower.cells)
            if is_bare and text and text == " ".join(filter(None, upper.cells)):
                lines[index] = Line(upper.number, [])
                lines[index + 1] = Line(lower.number, [*lower.cells[:at], text, *lower.cells[at + 1 :]])
        return lines

    def _read(self, line: Line) -> None:
        if not line.cells:
            self._interrupt()
            return
        if not (whole := self._mended(line)):
            self._leave_out(line, "extra_cells")
            return
        line, cells = whole, whole.cells
        when, text = self._columns.date_in(cells), self._text(cells)
        written = [cell(cells, index) for index in self._money]
        figures = tuple(amounts.parse(each) if each else None for each in written)
        is_garbled = None in figures and any(
            not figure and not amounts.is_blank(each) for figure, each in zip(figures, written, strict=True)
        )
        if self._is_summary(line, when, text, figures):
            self._leave_out(line, "summary")
            self._day = when or (None if any(figures) else self._day)
        elif not any(figures) and not (when and is_garbled):
            self._read_words(line, when, text)
        elif is_garbled and when:
            self._leave_out(line, "bad_amount")
        else:
            self._read_movement(line, when, text, figures)

    def _read_words(self, line: Line, when: Written | None, text: str) -> None:
        is_only_text = bool(text) and not any(cell(line.cells, index) for index in self._columns.dates)
        if when:
            self._give_up_unfinished()
            self._unfinished, self._day, self._run_on, self._is_between_pages = [line], when, 0, False
        elif is_only_text and 0 < len(self._unfinished) < _MOST_RUN_ON_LINES and not self._is_between_pages:
            self._unfinished.append(line)
        elif is_only_text and self._run_on and not _opens_pending(text):
            last = self._found.movements[-1]
            self._ran_on.setdefault(last.line, (last.text, []))[1].append(line)
            last.text, self._run_on = f"{last.text} {text}".strip()[:MAX_TEXT], self._run_on - 1
        else:
            self._note_heading(line)
            self._leave_out(line, "not_a_movement")

    def _read_movement(self, line: Line, when: Written | None, text: str, figures: tuple[Figure | None, ...]) -> None:
        columns = self._columns
        balance = amounts.parse(cell(line.cells, columns.balance))
        has_no_date = not when and not any(cell(line.cells, index).strip('"') for index in columns.dates)
        is_awaited = self._unfinished and not self._is_between_pages
        if has_no_date and is_awaited and (self._statement.format == "pdf" or columns.balance is not None):
            texts = [self._text(each.cells) for each in self._unfinished]
            when, text, self._unfinished = self._day, " ".join([*texts, text]).strip()[:MAX_TEXT], []
        elif has_no_date and text and columns.balance is not None and line.number <= self._last_balance:
            when = self._day  # the balance will show it, if this was no movement
        state = () if columns.status is None else words.split(cell(line.cells, columns.status))[:4]
        if not when:
            self._leave_out(line, self._why_undated(line, text))
        elif not text and not self._table.header and self._statement.format == "pdf":
            self._leave_out(line, "summary")
        elif state and "void" in words.phrases().anywhere(state):
            self._leave_out(line, "void")
        elif (state and "pending" in words.phrases().whole(state)) or self._heading == _PENDING:
            self._leave_out(line, "pending")
        elif all(figure.is_zero for figure in figures if figure):
            self._leave_out(line, "zero")
        else:
            self._give_up_unfinished()
            self._found.movements.append(Movement(line.number, line.cells, when, text, figures, balance, self._heading))
            self._day, self._run_on = when, _MOST_RUN_ON_LINES

    @cached_property
    def _last_balance(self) -> int:
        """The number of the last line that has one."""
        lines = reversed(self._table.lines)
        return next((each.number for each in lines if amounts.parse(cell(each.cells, self._columns.balance))), 0)

    def _why_undated(self, line: Line, text: str) -> str:
        written = cell(line.cells, self._columns.dates[0])
        if "pending" in words.cues(written):
            return "pending"
        is_pdf, skipped = self._statement.format == "pdf", self._statement.skipped
        if skipped and skipped[-1][:2] == (line.number - 1, "summary") and amounts.parse(written):
            return "summary"  # the figures under a row of labels
        if any(map(str.isdigit, written[:1] if is_pdf else written)):
            return "bad_date"
        return "no_date" if text and (self._run_on or not is_pdf) else "summary"  # a page has figures below its table

    def _is_summary(self, line: Line, when: Written | None, text: str, figures: tuple[Figure | None, ...]) -> bool:
        if not when:
            return any(is_summary(each) for each in line.cells[:12] if _LETTER.search(each))
        if not any(figures) and is_summary(line.cells[0]):
            return True
        if not is_summary(text):
            return False
        name = tuple(word for word in words.split(text) if not word.isdigit())
        if "summary_shop" not in words.phrases().whole(name):
            return True
        is_last = line.number == self._table.lines[-1].number and words.split(text) == ("total",)
        return is_last or not any(figures) or sum(bool(each and not each.is_zero) for each in figures) > 1

    def _mended(self, line: Line) -> Line | None:
        """A line with more cells than its header had a separator in one, unquoted. None if that is not the text."""
        cells, width, columns = line.cells, len(self._table.header), self._columns
        extra = len(cells) - width
        if self._statement.format != "csv" or not width or extra <= 0 or not self._columns.date_in(cells):
            return line
        if max([*self._money, *columns.texts]) >= width:
            return line
        start = columns.texts[0] if columns.texts else width
        spilled = cells[start + 1 : start + 1 + extra]
        is_shifted = any(
            _LETTER.search(cell(cells, index)) and not amounts.parse(cells[index]) for index in self._money
        )
        if is_shifted and all(_LETTER.search(each) and not amounts.parse(each) for each in spilled):
            return Line(line.number, [*cells[:start], ", ".join([cells[start], *spilled]), *cells[start + 1 + extra :]])
        is_split_number = any(re.fullmatch(r"\d{1,3}(?:\.\d+)?\)?", cell(cells, index + 1)) for index in self._money)
        return None if is_split_number else line

    def _text(self, cells: list[str]) -> str:
        parts: list[str] = []
        for index in self._columns.texts:
            part = _TEXT_GUARD.sub("", cell(cells, index))
            if part == self._columns.own_name or amounts.is_blank(part):
                continue
            if not parts:
                parts = [part]
            elif not any(part.lower() in earlier.lower() for earlier in parts):
                parts = [*(earlier for earlier in parts if earlier.lower() not in part.lower()), part]
        if parts:
            return " ".join(parts)[:MAX_TEXT]
        return next(filter(None, (cell(cells, index) for index in self._columns.spare_texts)), "")

    def _note_heading(self, line: Line) -> None:
        said, known = words.split(" ".join(line.cells)[:200]), words.phrases()
        if len(said) > 7 or any(map(amounts.parse, line.cells)):
            return
        sides = {"heading_pending": _PENDING, "heading_in": 1, "heading_out": -1}
        if side := next((side for tag, side in sides.items() if known.opening(said, tag)), 0):
            is_both = {"heading_in", "heading_out"} <= known.longest(said)
            self._heading = 0 if is_both else side
        elif self._heading == _PENDING and said:
            self._heading = 0

    def _leave_out(self, line: Line, reason: str) -> None:
        self._interrupt()
        self._statement.skip(line.number, reason, *line.cells)
        if reason in ("summary", "not_a_movement", "no_date", "bad_date"):
            self._found.notes.append(line)

    def _interrupt(self) -> None:
        """In a PDF, a movement that has no amount yet may go on under the next page's header."""
        self._run_on, self._is_between_pages = 0, self._statement.format == "pdf"
        if not self._is_between_pages:
            self._give_up_unfinished()

    def _take_back_footer(self) -> None:
        """Where no other text runs on, words below the last row are no part of it, and would hide it as a duplicate."""
        found = self._found.movements
        if self._statement.format != "pdf" and len(found) > 1 and list(self._ran_on) == [found[-1].line]:
            found[-1].text, footer = self._ran_on[found[-1].line]
            for line in footer:
                self._leave_out(line, "not_a_movement")

    def _give_up_unfinished(self) -> None:
        for line in self._unfinished:
            self._statement.skip(line.number, "no_amount", *line.cells)
        self._unfinished = []
