"""A PDF's text and where it stands, through PDFium."""

import math
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from finance.statements.reading.types import Unreadable

_MOST_PAGES = 1000
_HYPHENS = (2, 0xFFFE)  # PDFium's codes for one that closes a line

# Distances, in heights of a letter.
_SAME_LINE = 0.45
_EMPTY_LINE = 2.2
_SPACE = 0.12
_NEXT_PIECE = 0.7
_STRUCK_TWICE = 0.08  # as some PDFs make bold

_Pieces = list[tuple[float, float, str]]


class _Glyph(NamedTuple):
    middle: float  # downwards
    left: float
    right: float
    height: float
    letter: str


def read(data: bytes, password: str = "", pages: int | None = None) -> Iterator[_Pieces]:
    """Each line of text as its pieces, (left, right, text). An empty line stands for a gap, or a new page."""
    try:
        document = pdfium.PdfDocument(data, password=password or None)
    except pdfium.PdfiumError as error:
        if error.err_code == raw.FPDF_ERR_PASSWORD:
            raise PermissionError from None
        raise
    if not pages and len(document) > _MOST_PAGES:
        raise Unreadable("too_many_pages")
    for index in range(min(len(document), pages or _MOST_PAGES)):
        page = document[index]
        yield from _text_lines(_glyphs(page.get_textpage()))
        yield []
        page.close()


def _glyphs(text: Any) -> Iterator[_Glyph]:
    def quarter_turns(index: int) -> int:
        return int(round(raw.FPDFText_GetCharAngle(text, index) / (math.pi / 2)) % 4)

    count = text.count_chars()
    angles = [quarter_turns(index) for index in range(0, count, 20)]
    turns = max(angles, key=angles[:200].count, default=0)  # a landscape page is often a portrait one, drawn sideways
    for index in range(count):
        code = raw.FPDFText_GetUnicode(text, index)
        letter = "-" if code in _HYPHENS else chr(min(code, sys.maxunicode))
        if letter.isspace() or quarter_turns(index) != turns:
            continue
        left, bottom, right, top = text.get_charbox(index, loose=True)
        for _ in range(turns):
            left, bottom, right, top = -top, left, -bottom, right
        yield _Glyph(-(top + bottom) / 2, left, right, max(top - bottom, 1), letter)


def _text_lines(glyphs: Iterator[_Glyph]) -> Iterator[_Pieces]:
    rows: list[list[_Glyph]] = []
    for glyph in sorted(glyphs):
        first = rows[-1][0] if rows else None
        if first and glyph.middle - first.middle < _SAME_LINE * min(glyph.height, first.height):
            rows[-1].append(glyph)
        else:
            rows.append([glyph])
    for above, row in zip([None, *rows], rows, strict=False):
        if above and row[0].middle - above[0].middle > _EMPTY_LINE * row[0].height:
            yield []
        yield _pieces(row)


def _pieces(row: list[_Glyph]) -> _Pieces:
    pieces: _Pieces = []
    last_left = 0.0
    for _, left, right, height, letter in sorted(row, key=lambda glyph: glyph.left):
        start, end, text = pieces[-1] if pieces else (0, 0, "")
        if not pieces or left - end > _NEXT_PIECE * height:
            pieces.append((left, right, letter))
        elif letter != text[-1] or left - last_left >= _STRUCK_TWICE * height:
            space = " " if left - end > _SPACE * height else ""
            pieces[-1] = start, max(end, right), text + space + letter
        last_left = left
    return pieces
