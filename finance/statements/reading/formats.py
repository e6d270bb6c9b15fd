"""Tells a file's format from its bytes, and reads it."""

import quopri
import re
from collections.abc import Iterable
from typing import Any

from finance.statements.reading import native
from finance.statements.reading.cells import words
from finance.statements.reading.cells.text import decode
from finance.statements.reading.files import camt, delimited, markup, ofx, qif, workbooks
from finance.statements.reading.pages import alignment
from finance.statements.reading.pages.pieces import Piece
from finance.statements.reading.rows import tables, tabular
from finance.statements.reading.types import MAX_BYTES, MAX_ROWS, Hints, Line, Statement, Unclear, Unreadable

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HEAD = 20_000
_MARKS = {
    "ofx": re.compile(r"<OFX[>\s]|^\s*OFXHEADER", re.IGNORECASE),
    "camt": re.compile(r"<(?:\w{1,20}:)?BkToCstmr"),
    "qif": re.compile(r"\A\s*!(?:Type|Account|Option)|\A\s*D[\d /.'-]{6,12}[\r\n]+[TUPMNC]", re.IGNORECASE),
    "html": re.compile(r"<(?:\w{1,20}:)?(?:html|table|tr|workbook)[>\s]", re.IGNORECASE),
}
_HARMLESS = ("not_a_movement", "summary", "other_table", "zero", "void", "pending")


def read(data: bytes, hints: Hints) -> Statement:
    """Raises `Unclear` when one answer is needed, and `Unreadable` when none would help."""
    if len(data) > MAX_BYTES:
        raise Unreadable("too_large")
    if not data.strip():
        raise Unreadable("empty")
    if _is_pdf(data):
        statement = read_pdf(native.run("pdf", data, password=hints.answers.password), hints)
    elif data.startswith((_ZIP, _OLE)):
        sheets = workbooks.sheets(native.run("workbook", data))
        statement = tabular.read(sheets, "xlsx" if data.startswith(_ZIP) else "xls", hints)
    else:
        statement = _read_text(data, hints)
    if len(statement.rows) > MAX_ROWS:
        raise Unreadable("too_many_rows")
    if not statement.rows:
        raise Unreadable("no_movements")
    statement.skipped.sort()
    if lost := [each for each in statement.skipped if each.reason not in _HARMLESS]:
        statement.warn("rows_unread", line=lost[0].line, count=len(lost))
    return statement


def looks_like_statement(data: bytes) -> bool:
    """Whether to read a file as a statement, and not as a receipt, a picture or a recording.

    A PDF is judged by its first pages. One with a password is taken for a statement: receipts have none.
    """
    if not _is_pdf(data):
        try:
            return data.startswith((_ZIP, _OLE)) or bool(decode(data[:_HEAD]).strip())
        except Unreadable:
            return False
    try:
        lines = _pdf_lines(native.run("pdf", data, pages=4))
    except Unclear:
        return True
    except Unreadable:
        return False
    movements = sum(tables.is_movement(line.cells) for line in lines)
    said = {tag for line in lines for tag in words.cues(" ".join(line.cells))}
    signs = (
        bool(said & {"opening", "closing"})
        + ("statement" in said)
        + any(tables.is_header(line.cells) for line in lines)
    )
    return movements >= (8, 4, 2, 1)[signs]


def read_pdf(placed: Iterable[Any], hints: Hints) -> Statement:
    """From what `native.pdf` yields."""
    lines = _pdf_lines(placed)
    if sum(len(each) for line in lines for each in line.cells) < 20:
        raise Unreadable("scanned")
    statement = tabular.read([lines], "pdf", hints)
    # A page's addresses and small print are no rows.
    has_figure = re.compile(r"\d[.,]\d\d|\$ ?\d").search
    statement.skipped = [each for each in statement.skipped if each.reason not in _HARMLESS or has_figure(each.text)]
    return statement


def _is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024] and not data.startswith((_ZIP, _OLE))


def _pdf_lines(placed: Iterable[Any]) -> list[Line]:
    return alignment.lines([[Piece(*piece) for piece in line] for line in placed])


def _read_text(data: bytes, hints: Hints) -> Statement:
    if data.startswith(b"MIME-Version") and b"quoted-printable" in data[:_HEAD]:  # a web page saved as one file
        data = quopri.decodestring(data)
    text = decode(data)
    head = text[:_HEAD].lstrip()
    is_markup = head.startswith(("<", "OFXHEADER", "MIME-Version"))
    if is_markup and "<!ENTITY" in text:
        raise Unreadable("xml_entities")
    format = next((name for name, mark in _MARKS.items() if mark.search(head)), "csv")
    if format == "html" and not is_markup and not re.search(r"</t[dr]>\s*<t[dr]", head, re.IGNORECASE):
        format = "csv"  # a description with a tag in it
    match format:
        case "ofx":
            return ofx.read(text, hints)
        case "camt":
            return camt.read(text, hints)
        case "qif":
            return qif.read(text, hints)
        case "html":
            return tabular.read([markup.lines(text)], format, hints)
    if head.startswith(("{", "[{", "<?xml")):
        raise Unreadable("not_a_statement")
    return tabular.read([delimited.lines(text)], format, hints)
