"""Makes statements for the tests, and reads them."""

import hashlib
import io
import re
from datetime import date

import xlsxwriter

from accounts.regions import REGIONS
from finance.statements.reading import formats
from finance.statements.reading.types import Answers, Hints

_PADDING = bytes.fromhex("28BF4E5E4E758A4164004E56FFFA01082E2E00B6D0683E802F0CA9FE6453697A")


def hints(locale="en-US", **answers):
    return Hints(locale, REGIONS[locale].currency, date(2026, 12, 1), Answers(**answers))


def read(content, locale="en-US", **answers):
    return formats.read(content.encode() if isinstance(content, str) else content, hints(locale, **answers))


def figures(statement):
    """Each row as "03-14 -12.5". The year is given only when it is not 2026."""
    return [f"{str(row.date).removeprefix('2026-')} {row.amount.normalize():f}" for row in statement.rows]


def workbook(*sheets):
    with xlsxwriter.Workbook(
        file := io.BytesIO(), {"in_memory": True, "strings_to_formulas": False, "default_date_format": "dd/mm/yyyy"}
    ) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def pdf(*pages, password="", sideways=False):
    """Pages of text, each run of words drawn by itself where it stands, in a font that is not fixed-width.

    A run that ends in a digit keeps its right edge, as amounts do.
    """
    objects = [b"<< /Type /Catalog /Pages 2 0 R >>", b""]
    objects.append(b"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>")
    key, encryption = _lock(password) if password else (b"", b"")
    for page in pages:
        stream = (b"0 1 -1 0 800 0 cm " if sideways else b"") + b"".join(_drawn(page))
        if key:
            stream = _rc4(hashlib.md5(key + (len(objects) + 1).to_bytes(3, "little") + b"\0\0").digest()[:10], stream)
        objects.append(b"<< /Length %d >>\nstream\n%s\nendstream" % (len(stream), stream))
        objects.append(
            b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 800 800] /Resources << /Font << /F 3 0 R >> >> "
            b"/Contents %d 0 R >>" % len(objects)
        )
    kids = b" ".join(b"%d 0 R" % number for number in range(5, len(objects) + 1, 2))
    objects[1] = b"<< /Type /Pages /Count %d /Kids [%s] >>" % (len(pages), kids)
    body, table = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    trailer = b"trailer\n<< /Size %d /Root 1 0 R %s >>\nstartxref\n%d\n%%%%EOF\n"
    return body + table + trailer % (len(objects) + 1, encryption, len(body))


def _drawn(page):
    for number, line in enumerate(page.split("\n")):
        for run in re.finditer(r"\S+(?: \S+)*", line):
            left = run.start() * 6
            if re.fullmatch(r"[-+$\d.,]+", run[0]):
                left = run.end() * 6 - sum({".": 2.2, ",": 2.2, "-": 2.7}.get(each, 4.45) for each in run[0])
            yield b"BT /F 8 Tf %.1f %d Td <%s> Tj ET\n" % (
                20 + left,
                780 - 12 * number,
                run[0].encode("cp1252").hex().encode(),
            )


def _lock(password):
    """The key and the trailer of PDF's standard security, revision 2."""
    padded, identity = (password.encode() + _PADDING)[:32], b"0123456789abcdef"
    owner = _rc4(hashlib.md5(padded).digest()[:5], padded)
    key = hashlib.md5(padded + owner + (-4).to_bytes(4, "little", signed=True) + identity).digest()[:5]
    entries = f"/Filter /Standard /V 1 /R 2 /P -4 /O <{owner.hex()}> /U <{_rc4(key, _PADDING).hex()}>"
    return key, f"/Encrypt << {entries} >> /ID [<{identity.hex()}> <{identity.hex()}>]".encode()


def _rc4(key, data):
    box, j = list(range(256)), 0
    for i in range(256):
        j = (j + box[i] + key[i % len(key)]) % 256
        box[i], box[j] = box[j], box[i]
    out, i, j = bytearray(), 0, 0
    for byte in data:
        i = (i + 1) % 256
        j = (j + box[i]) % 256
        box[i], box[j] = box[j], box[i]
        out.append(byte ^ box[(box[i] + box[j]) % 256])
    return bytes(out)
