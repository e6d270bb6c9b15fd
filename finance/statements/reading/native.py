"""Runs the native libraries that open workbooks and PDFs, in a process of their own.

A small file can make them allocate gigabytes or crash, and PDFium is not safe in threads. The process has a limit on
its memory and its time, and takes its input, with any password, on a pipe.
"""

import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from typing import Any

from finance.statements.reading.types import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Unclear, Unreadable

_MEMORY = 350 * 2**20
_SECONDS = 90
_MOST_UNPACKED = 200 * 2**20
_MOST_OUTPUT = 60 * 2**20
_MOST_PAGES = 1000

_Glyph = tuple[float, float, float, float, str]  # middle (downwards), left, right, height


def run(job: str, data: bytes, **options: Any) -> Iterator[Any]:
    """What `workbook` or `pdf` yields for these bytes."""
    request = json.dumps([job, options]).encode() + b"\n" + data
    environment = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "MALLOC_ARENA_MAX": "1"}
    environment |= {name: os.environ[name] for name in ("SYSTEMROOT", "LD_LIBRARY_PATH") if name in os.environ}
    with tempfile.TemporaryFile() as output:
        try:
            done = subprocess.run(
                [sys.executable, "-m", __name__],
                input=request,
                stdout=output,
                stderr=subprocess.PIPE,
                env=environment,
                timeout=_SECONDS,
                check=False,
                cwd=sys.prefix,
            )
        except subprocess.TimeoutExpired:
            raise Unreadable("unpacks_too_large") from None
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        if done.returncode == 1:
            raise RuntimeError(f"The {job} reader failed: {reason}")
        if done.returncode == 2 and reason == "password":
            is_wrong = bool(options.get("password"))
            message = (
                "That password does not open the PDF."
                if is_wrong
                else "The PDF has a password. Give it, with password."
            )
            raise Unclear(message, cause="password", is_wrong=is_wrong)
        if done.returncode:
            raise Unreadable(reason if done.returncode == 2 else "unpacks_too_large")
        output.seek(0)
        yield from map(json.loads, output)


def workbook(data: bytes) -> Iterator[Any]:
    """None at the start of each sheet, and then each row's number and cells."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > _MOST_UNPACKED:
                raise Unreadable("unpacks_too_large")
            names = archive.namelist()
            if not any(name.lower().startswith(("xl/", "xl\\")) or name == "content.xml" for name in names):
                raise Unreadable("not_a_statement")
            if any(b"<!ENTITY" in archive.open(name).read(4096) for name in names[:1000]):
                raise Unreadable("xml_entities")
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise Unreadable("locked_workbook") from None
    rows = cells = 0
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows, cells = rows + sheet.height, cells + sheet.height * sheet.width
        if rows > 2 * MAX_LINES:
            raise Unreadable("too_many_rows")
        if sheet.width > MAX_COLUMNS or cells > MAX_CELLS:
            raise Unreadable("too_many_cells")
        yield None
        for number, row in enumerate(sheet.iter_rows() if sheet.height else (), 1):
            yield number, [_plain(each) for each in row]


def _plain(value: object) -> str | float:
    if isinstance(value, date):
        return value.isoformat()[:10]
    return value if isinstance(value, int | float) and not isinstance(value, bool) else str(value)[:2000]


def pdf(data: bytes, password: str = "", pages: int | None = None) -> Iterator[Any]:
    """Each line of text as its pieces, (left, right, text). An empty line stands for a gap, or a new page."""
    import pypdfium2 as pdfium

    try:
        document = pdfium.PdfDocument(data, password=password or None)
    except pdfium.PdfiumError as error:
        if error.err_code == pdfium.raw.FPDF_ERR_PASSWORD:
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
    import pypdfium2.raw as raw

    count = text.count_chars()
    angles = [round(raw.FPDFText_GetCharAngle(text, index) / 1.5708) % 4 for index in range(0, count, 20)]
    turns = max(angles, key=angles[:200].count, default=0)  # a landscape page is often a portrait one, drawn sideways
    for index in range(count):
        code = raw.FPDFText_GetUnicode(text, index)
        letter = "-" if code in (2, 0xFFFE) else chr(min(code, sys.maxunicode))  # PDFium's code for a closing hyphen
        if letter.isspace() or round(raw.FPDFText_GetCharAngle(text, index) / 1.5708) % 4 != turns:
            continue
        left, bottom, right, top = text.get_charbox(index, loose=True)
        for _ in range(turns):
            left, bottom, right, top = -top, left, -bottom, right
        yield -(top + bottom) / 2, left, right, max(top - bottom, 1), letter


def _text_lines(glyphs: Iterator[_Glyph]) -> Iterator[list[tuple[float, float, str]]]:
    rows: list[list[_Glyph]] = []
    for glyph in sorted(glyphs):
        if rows and glyph[0] - rows[-1][0][0] < 0.45 * min(glyph[3], rows[-1][0][3]):
            rows[-1].append(glyph)
        else:
            rows.append([glyph])
    for above, row in zip([None, *rows], rows, strict=False):
        if above and row[0][0] - above[0][0] > 2.2 * row[0][3]:
            yield []
        pieces: list[tuple[float, float, str]] = []
        last_left = None
        for _, left, right, height, letter in sorted(row, key=lambda glyph: glyph[1]):
            start, end, text = pieces[-1] if pieces else (0, 0, "")
            if not pieces or left - end > 0.7 * height:
                pieces.append((left, right, letter))
            elif not (
                letter == text[-1] and last_left is not None and left - last_left < 0.08 * height
            ):  # struck twice, for bold
                pieces[-1] = start, max(end, right), text + " " * (left - end > 0.12 * height) + letter
            last_left = left
        yield pieces


def _main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    job, options = json.loads(sys.stdin.buffer.readline())
    jobs: dict[str, Callable[..., Iterator[Any]]] = {"workbook": workbook, "pdf": pdf}
    written, reason = 0, ""
    try:
        for item in jobs[job](sys.stdin.buffer.read(), **options):
            written += sys.stdout.write(json.dumps(item) + "\n")
            if written > _MOST_OUTPUT:
                raise MemoryError
    except ImportError:
        raise
    except Unreadable as error:
        reason = error.reason
    except PermissionError:
        reason = "password"
    except MemoryError:
        reason = "unpacks_too_large"
    except BaseException as error:  # a panic in Rust is no Exception
        reason = "too_many_cells" if "Cell limit" in str(error) else "damaged"
    if reason:
        print(f"\n{reason}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    _main()
