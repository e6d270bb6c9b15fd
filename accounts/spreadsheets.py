"""A user's text in a CSV file, where a spreadsheet would run whatever looks like a formula."""

import re

# Where the comma is the decimal mark, a spreadsheet also starts a cell after each semicolon.
_CELL_START = r"(?:\A|(?<=;))"
# Apostrophes are skipped, so that text which already looks escaped is escaped again, and comes back as it was.
_FORMULA = r"""(?=['" ]*[=+\-@＝＋－＠\t\r\n])"""

_UNSAFE = re.compile(_CELL_START + _FORMULA)
_ESCAPE = re.compile(f"{_CELL_START}'{_FORMULA}")


def escape_cell(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula. For text, not for numbers or dates."""
    return _UNSAFE.sub("'", text)


def unescape_cell(cell: str) -> str:
    """The exact inverse of `escape_cell`."""
    return _ESCAPE.sub("", cell)
