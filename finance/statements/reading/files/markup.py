"""Tables in HTML, and in Excel's old XML, to lines of cells. Banks save both as .xls."""

import html
import re
from collections.abc import Iterator

from finance.statements.reading.files import delimited
from finance.statements.reading.types import MAX_CELLS, MAX_COLUMNS, Exact, Line, Unreadable

_TAG = re.compile(r"<(/?)(?:\w{1,20}:)?([A-Za-z!?][\w-]{0,30}+)([^<>]*+)>")
_SPAN = re.compile(r"""\b(colspan|rowspan|index|mergeacross)\s{0,3}=\s{0,3}["']?([0-9]{1,4})""", re.IGNORECASE)
_ROW = re.compile(r"[<:](?:tr|row)[>\s]", re.IGNORECASE)
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,17})?")
_HIDDEN = {"script", "style", "styles", "documentproperties", "xml"}
_BLOCKS = {"p", "div", "br", "h1", "h2", "h3", "h4", "li", "caption", "title"}
_LONGEST_TEXT = 2000
_WIDEST_CELL = 50  # columns


def tags(text: str) -> Iterator[tuple[int, str, bool, str, str]]:
    """Each tag's line, its name in lower case, whether it closes, its attributes, and the text after it."""
    line, position = 1, 0
    tag = _TAG.search(text)
    while tag:
        following = _TAG.search(text, tag.end())
        line, position = line + text.count("\n", position, tag.start()), tag.start()
        after = text[tag.end() : following.start() if following else len(text)]
        yield line, tag[2].lower(), bool(tag[1]), tag[3], after
        tag = following


def unescape(text: str) -> str:
    return html.unescape(text[:_LONGEST_TEXT]) if "&" in text else text


def lines(text: str) -> list[Line]:
    if not _ROW.search(text):
        raise Unreadable("not_a_statement")
    if text.count("<") > MAX_CELLS:
        raise Unreadable("too_many_cells")
    return delimited.bounded(enumerate(_Table().rows(_without_comments(text)), 1))


def _without_comments(text: str) -> str:
    first, *rest = text.replace("<![CDATA[", "").replace("]]>", "").split("<!--", 10_000)
    return first + "".join(part.partition("-->")[2] for part in rest)


class _Table:
    """Closing tags are optional, as they are in HTML. Text outside a table is a row of one cell."""

    def __init__(self) -> None:
        self._row: list[str] = []
        self._open_cell: int | None = None
        self._is_in_row = False
        self._taken: dict[int, int] = {}  # the columns that a cell above reaches down into, and for how many rows

    def rows(self, text: str) -> Iterator[list[str]]:
        hidden = ""  # the element whose content is passed over
        for _, name, closes, attributes, after in tags(text):
            if hidden and not (closes and name == hidden):
                continue
            hidden = name if name in _HIDDEN and not closes and not attributes.endswith("/") else ""
            if name in ("tr", "row", "table") or (name in _BLOCKS and self._open_cell is None):
                if self._row or (self._is_in_row and name not in _BLOCKS):  # a row with no cells is a gap
                    yield self._row
                    self._taken = {column: left - 1 for column, left in self._taken.items() if left > 1}
                self._row, self._open_cell, self._is_in_row = [], None, name in ("tr", "row") and not closes
            elif name in ("td", "th", "cell") and not closes:
                self._start_cell(attributes)
            if not hidden and (after.strip() or after == " " or name in _BLOCKS):
                self._add_text(name, attributes, after)
        yield self._row

    def _start_cell(self, attributes: str) -> None:
        row = self._row
        spans = {key.lower(): int(value) for key, value in _SPAN.findall(attributes)} if attributes else {}
        row += [""] * (spans.get("index", 0) - 1 - len(row))
        while len(row) in self._taken:
            row.append("")
        self._open_cell = len(row)
        row += [""] * min(max(spans.get("colspan", 1), spans.get("mergeacross", 0) + 1), _WIDEST_CELL)
        if spans.get("rowspan", 1) > 1:
            self._taken |= dict.fromkeys(range(self._open_cell, len(row)), spans["rowspan"])
        if len(row) > 2 * MAX_COLUMNS:
            raise Unreadable("too_many_cells")

    def _add_text(self, name: str, attributes: str, text: str) -> None:
        row, at = self._row, self._open_cell
        if at is None:
            if text.strip():
                self._row = [f"{''.join(row)}{unescape(text)}"[:_LONGEST_TEXT]]
        elif name == "data" and '"Number"' in attributes and _NUMBER.fullmatch(text):
            row[at] = Exact(text)
        elif len(row[at]) < _LONGEST_TEXT and not isinstance(row[at], Exact):
            row[at] += (" " if name in _BLOCKS else "") + unescape(text)
