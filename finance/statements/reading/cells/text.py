"""Bytes to text, and a cell's text as it was meant."""

import codecs
import re
from contextlib import suppress

from finance.statements.reading.types import MAX_TEXT, Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""(?:encoding|charset)\s*=\s*["']?([\w-]{3,20})""", re.IGNORECASE)
# Each with words that only the right choice spells: the same bytes are valid in all of them.
_LEGACY = {
    **dict.fromkeys(["cp1252", "mac_roman", "cp850"], r"ción|ação|änge|ährung|ébit|édit|ellé|ósito"),
    "cp1250": r"tytuł|księg|částka|zůstatek|obciąż",
    "cp1251": r"дата",
    "cp1254": r"açıklama|işlem",
    "cp932": r"日付|取引|金額",
    "gb18030": r"日期|金额",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SAMPLE = 4096


def decode(data: bytes) -> str:
    text = data.decode(_encoding(data), errors="replace").lstrip("\ufeff").rstrip("\x00\x1a")
    if len(_CONTROL.findall(text[:_SAMPLE])) > len(text[:_SAMPLE]) / 50:
        raise Unreadable("not_a_statement")
    if "Ã" in text or text.startswith("ï»¿"):  # UTF-8 that a spreadsheet opened as Windows text and saved again
        with suppress(UnicodeError):
            text = text.encode("cp1252").decode("utf-8-sig")
    return text


def tidy(cell: str) -> str:
    """On one line, and without the wrapping that keeps a spreadsheet from changing it."""
    if not cell.isprintable():
        cell = _INVISIBLE.sub("", cell[: 4 * MAX_TEXT])
    if not cell.isascii():
        cell = cell[: 4 * MAX_TEXT].translate(_FULL_WIDTH)
    cell = " ".join(cell[: 4 * MAX_TEXT].split())
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1].strip()[:MAX_TEXT]
    return cell[:MAX_TEXT]


def with_memo(name: str, memo: str) -> str:
    """One description of the two. Many banks repeat one in the other."""
    if name in memo:
        return memo
    return name if memo in name else f"{name} {memo}"[:MAX_TEXT]


def last_digits(number: str) -> str:
    """All that Tally keeps of an account's number."""
    return "".join(re.findall(r"[0-9]", number))[-4:]


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        if high_bytes.count(0) > len(high_bytes) * 0.6:
            return encoding
    as_utf8 = data.decode(errors="replace")
    # A few broken characters do not make the rest of a UTF-8 file something else.
    if 2 * as_utf8.count("\ufffd") <= len(as_utf8) - len(as_utf8.encode("ascii", errors="ignore")):
        return "utf-8"
    for encoding, telling in _LEGACY.items():
        if re.search(telling, sample.decode(encoding, errors="replace").lower()):
            return encoding
    declared = _DECLARED.search(sample)
    name = declared[1].decode().lower() if declared else ""
    return name if re.fullmatch(r"windows-125[0-8]|iso-8859-(?:[2-9]|15)", name) else "cp1252"
