"""XLSX, XLS and ODS, to each sheet's lines."""

import math
from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from typing import Any

from finance.statements.reading.files import delimited
from finance.statements.reading.types import Exact, Line


def sheets(items: Iterable[Any]) -> list[list[Line]]:
    """From what `native.workbook` yields."""
    found = []
    for is_start, rows in groupby(items, key=lambda item: item is None):
        if not is_start:
            lines = delimited.bounded((number, map(_cell, cells)) for number, cells in rows)
            if lines and all(len(line.cells) <= 1 for line in lines):  # a CSV that was opened with the wrong separator
                lines = delimited.lines("\n".join("".join(line.cells) for line in lines))
            found.append(lines)
    return found


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return value
    # Fifteen digits are what a spreadsheet shows; the rest is the noise of binary fractions.
    return (
        Exact(f"{Decimal(f'{round(value, 8):.15g}'):f}") if math.isfinite(value) and abs(value) < 1e18 else str(value)
    )
