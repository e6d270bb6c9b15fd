"""A workbook's cells, through calamine."""

import io
import zipfile
from collections.abc import Iterator
from datetime import date
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

from finance.statements.reading.types import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Unreadable

_MOST_UNPACKED = 200 * 2**20


def read(data: bytes) -> Iterator[Any]:
    """None at the start of each sheet, and then each row's number and cells."""
    if data.startswith(b"PK"):
        _check_archive(data)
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


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(each.file_size for each in archive.infolist()) > _MOST_UNPACKED:
            raise Unreadable("unpacks_too_large")
        names = archive.namelist()
        if not any(name.lower().startswith(("xl/", "xl\\")) or name == "content.xml" for name in names):
            raise Unreadable("not_a_statement")
        if any(b"<!ENTITY" in archive.open(name).read(4096) for name in names[:1000]):
            raise Unreadable("xml_entities")


def _plain(value: object) -> str | float:
    if isinstance(value, date):
        return value.isoformat()[:10]
    return value if isinstance(value, int | float) and not isinstance(value, bool) else str(value)[:2000]
