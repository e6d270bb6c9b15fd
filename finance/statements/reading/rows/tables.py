"""Finds the tables among a file's lines."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.types import Line

DATE_ROLES = ("purchase_date", "date", "posting_date", "value_date")  # best first
MONEY_ROLES = frozenset({"net", "amount", "weak_amount", "debit", "credit", "payments"})

_MOST_TABLES = 200
_MOST_WORDY_LINES = 1000  # in a row, with no date or amount among them: the rest is prose


@dataclass
class Table:
    header: list[str]  # empty when it has none
    lines: list[Line] = field(default_factory=list)
    # The lines before each repeat of its header, by the index of the first line after it.
    preceded_by: dict[int, list[Line]] = field(default_factory=dict)


def find(sheets: Sequence[list[Line]]) -> tuple[list[Table], list[Line]]:
    """The tables, and the lines that are in none. A header that repeats, as on each page, goes on with its table."""
    tables: dict[tuple[str, ...], Table] = {}
    outside: list[Line] = []
    for lines in sheets:
        table, index = None, 0
        starts = _headers(lines) or _unknown_header(lines, [*tables.values()])
        for start, length, header in [*starts, (len(lines), 0, [])]:
            (table.lines if table else outside).extend(lines[index:start])
            if start < len(lines) and len(tables) < _MOST_TABLES:
                above = lines[start - 1].cells if start > index else []
                currency = amounts.currency_named(above[0]) if len(above) == 1 else ""
                table = tables.setdefault((currency, *map(str.casefold, header)), Table(header))
                table.preceded_by[len(table.lines)] = lines[max(start - 3, index) : start]
            index = start + length
    return list(tables.values()), outside


def is_header(cells: Sequence[str]) -> bool:
    if not is_wordy(cells):
        return False
    roles = [found for cell in cells if cell and (found := words.roles(cell))]
    dated = {index for index, found in enumerate(roles) if not found.isdisjoint(DATE_ROLES) and "other" not in found}
    priced = {index for index, found in enumerate(roles) if found & MONEY_ROLES and "other" not in found}
    return bool(dated and priced) and len(dated | priced) > 1


def is_wordy(cells: Sequence[str]) -> bool:
    """Whether it has several cells, and neither a date nor an amount."""
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and not any(dates.parse(cell) or amounts.parse(cell) for cell in filled)


def adds_to_header(cells: Sequence[str]) -> bool:
    """Whether it could be a header's second row."""
    filled = [cell for cell in cells if cell]
    return is_wordy(cells) and 2 * sum(bool(words.roles(cell)) for cell in filled) >= len(filled)


def is_movement(cells: Sequence[str]) -> bool:
    """Whether it has a date and, in another cell, an amount."""
    dated = next((index for index, cell in enumerate(cells) if dates.parse(cell)), None)
    return dated is not None and any(amounts.parse(cell) for index, cell in enumerate(cells) if index != dated)


def _headers(lines: list[Line]) -> list[tuple[int, int, list[str]]]:
    """Where each starts, how many lines it takes, and its cells."""
    found: list[tuple[int, int, list[str]]] = []
    index = wordy = 0
    while index < len(lines) and wordy < _MOST_WORDY_LINES:
        cells, length = lines[index].cells, 1
        if len(cells) > 1 and (dates.parse(cells[0]) or not is_wordy(cells)):
            wordy = 0
        elif len(cells) > 1:
            wordy += 1
            below = lines[index + 1].cells if index + 1 < len(lines) else []
            is_second_row = adds_to_header(below) and (not is_header(below) or _is_split_header(cells, below))
            if is_second_row and is_header(both := _stacked(cells, below)):
                cells, length = both, 2
            if is_header(cells) or (found and heads_balances(cells)):
                found.append((index, length, cells))
        index += length
    return found


def heads_balances(cells: Sequence[str]) -> bool:
    """Whether it starts a list of daily balances, whose dates and figures are no movements."""
    return {frozenset(words.roles(cell)) for cell in cells if cell} == {frozenset({"date"}), frozenset({"balance"})}


def _is_split_header(upper: list[str], lower: list[str]) -> bool:
    return is_header(upper) and not lower[0] and bool(upper[0])


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    return [f"{above} {below}".strip() for above, below in zip_longest(upper, lower, fillvalue="")]


def _unknown_header(lines: list[Line], earlier: list[Table]) -> list[tuple[int, int, list[str]]]:
    """A table whose header is in words that Tally does not know, or that has none."""
    widths = [len(line.cells) if is_movement(line.cells) else 0 for line in lines[:200]]
    if not any(widths) or (earlier and sum(map(bool, widths)) < 3):
        return []
    # A title such as "Balance on, 1/4/2026, 2576.27" has a date and an amount too, but no lines like it follow.
    usual = max(set(widths) - {0}, key=lambda width: (widths.count(width), width))
    like = [index for index, width in enumerate(widths) if width >= usual - 1 and width]
    first = next(
        (index for index in like if dates.parse(lines[index].cells[0]) or widths[index + 1 : index + 2] != [0]), like[0]
    )
    while first and len(lines[first - 1].cells) == usual and dates.parse(lines[first - 1].cells[0]):
        first -= 1  # a movement whose amount cannot be read is no title
    above = next((index for index in range(first - 1, max(first - 3, -1), -1) if lines[index].cells), None)
    if above is not None and is_wordy(lines[above].cells) and len(lines[above].cells) >= usual - 1:
        return [(above, 1, lines[above].cells)]
    return [(first, 0, [])]
