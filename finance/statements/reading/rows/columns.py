"""A table's columns: what one holds, and which has each role."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.functional import cached_property

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.cells.amounts import Figure
from finance.statements.reading.cells.dates import Written


@dataclass
class Columns:
    dates: list[int]  # best first
    has_days_alone: bool = False
    amounts: list[int] = field(default_factory=list)  # several when each has its own currency, or is half of a pair
    debit: int | None = None
    credit: int | None = None
    balance: int | None = None
    fee: int | None = None
    currency: int | None = None
    direction: int | None = None
    instalments: int | None = None
    status: int | None = None
    account: int | None = None
    texts: list[int] = field(default_factory=list)
    spare_texts: list[int] = field(default_factory=list)  # for a row whose texts are empty
    own_name: str = ""  # the account holder's, which describes nothing
    is_pair_unnamed: bool = False  # debit and credit could be the other way round
    is_guessed: bool = False  # another column could be the amount

    def date_in(self, cells: list[str]) -> Written | None:
        for index in self.dates:
            text = cell(cells, index)
            if found := dates.day_alone(text) if self.has_days_alone else dates.parse(text, expected=True):
                return found
        return None

    @property
    def money(self) -> list[int]:
        return [index for index in (*self.amounts, self.debit, self.credit) if index is not None]


@dataclass
class Column:
    """A sample of one column's cells."""

    index: int
    header: str
    cells: list[str]

    @cached_property
    def roles(self) -> set[str]:
        return words.roles(self.header)

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not amounts.is_blank(cell)]

    @cached_property
    def figures(self) -> list[Figure | None]:
        return [amounts.parse(cell) for cell in self.cells]

    @cached_property
    def values(self) -> list[Decimal | None]:
        mark = amounts.decimal_mark(filter(None, self.figures), 2)
        return [figure and (figure.side or 1) * figure.value(mark) for figure in self.figures]

    @cached_property
    def used(self) -> set[int]:
        """The rows on which it has an amount other than zero."""
        return {row for row, figure in enumerate(self.figures) if figure and not figure.is_zero}

    @cached_property
    def is_numeric(self) -> bool:
        """An empty column is, since a month may have no deposits."""
        return 2 * sum(map(bool, self.figures)) >= len(self.filled)

    @cached_property
    def looks_like_money(self) -> bool:
        figures = filter(None, self.figures)
        return any(each.sign or each.side or each.currency or not each.digits.isdigit() for each in figures) or any(
            "$" in cell for cell in self.filled
        )

    @cached_property
    def looks_like_a_code(self) -> bool:
        if self.looks_like_money:
            return False
        numbers = [int(value) for value in self.values if value]
        is_a_count = len(numbers) > 2 and max(numbers) - min(numbers) < 2 * len(numbers)
        return is_a_count or any(len(cell) > 8 or (cell[0] == "0" and len(cell) > 1) for cell in self.filled)

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.filled) > len(self.filled)


def cell(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def marked_side(text: str) -> int:
    """What a cell in a column of directions says. "C" is a credit or a cargo, so it says nothing by itself."""
    if text in ("+", "-"):
        return 1 if text == "+" else -1
    tags = words.phrases().whole(words.split(text))
    return ("mark_in" in tags) - ("mark_out" in tags)


def share_of_marks(column: Column) -> float:
    filled = [text for text in column.cells if text]
    share = sum(bool(marked_side(text)) or text.upper() == "C" for text in filled) / len(filled)
    is_named = "direction" in column.roles or column.roles >= {"debit", "credit"}
    return share + 0.01 if share == 1 or (is_named and (share or column.mostly(words.cues))) else 0


def fullest_of(columns: Iterable[Column]) -> int | None:
    best = max(columns, key=lambda each: len(each.filled), default=None)
    return best.index if best and best.filled else None
