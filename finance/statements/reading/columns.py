"""Gives each column of a table its role: by its header where the content agrees, and else by the content alone."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import combinations, permutations

from finance.statements.reading import amounts, balances, dates, words
from finance.statements.reading.amounts import Figure
from finance.statements.reading.dates import Written
from finance.statements.reading.tables import DATE_ROLES, MONEY_ROLES, Table
from finance.statements.reading.types import Exact

_SAMPLE = 600
_AMOUNT_ROLES = ("net", "amount", "weak_amount")  # best first
_TEXT_ROLES = ("payee", "description", "memo", "kind")
_NO_MONEY = {"other", "balance", "instalments", "fee", *DATE_ROLES[:3]}
_LATER_DATES = (DATE_ROLES.index("posting_date"), DATE_ROLES.index("value_date"))
_MOST_UNNAMED = 8
_WORD = re.compile(r"[^\W\d_]{2}")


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
class _Column:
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


def assign(table: Table, currency: str) -> Columns | None:
    """None when the table has no dates, or no amounts."""
    lines = [line.cells for line in table.lines if len(line.cells) > 1]
    # Neighbours, so that a running balance can be followed; from both ends, since a file may be sorted by kind.
    sample = lines if len(lines) <= _SAMPLE else lines[: _SAMPLE // 2] + lines[-_SAMPLE // 2 :]
    every = _columns(table.header, sample)
    found = Columns(_date_columns(every))
    if not found.dates:
        found = Columns(
            [each.index for each in every if each.roles == {"date"} and each.mostly(dates.day_alone)][:1], True
        )
    if not (dated := found.dates):
        return None
    sample = [cells for cells in sample if found.date_in(cells)]
    rest = [column for column in _columns(table.header, sample) if column.index not in dated]
    numeric = [column for column in rest if column.is_numeric]
    found.balance = _fullest(each for each in numeric if "balance" in each.roles and "other" not in each.roles)
    _named_money(found, numeric, currency)
    is_named = bool(found.money)
    if not is_named:
        _unnamed_money(found, [each for each in numeric if each.used and each.index != found.balance])
    if not found.money:
        return None
    rest = [column for column in rest if column.index not in (*found.money, found.balance) and column.filled]
    _details(found, rest)
    _texts(found, [each for each in rest if each.index not in (found.currency, found.status, found.instalments)])
    return found if is_named or _is_described(found, table.header) else None


def _is_described(found: Columns, header: list[str]) -> bool:
    """Dates and numbers alone may be the weather. A header that names its dates and no amounts should name more."""
    roles = [words.roles(each) for each in header]
    is_foreign = not any(role in each for each in roles for role in DATE_ROLES) or not words.headers().languages(
        map(words.header_words, header)
    ) & {"en", "es"}
    says_more = any(each & {"payee", "description", "balance", *MONEY_ROLES} for each in roles)
    return bool(found.texts) and (is_foreign or says_more or found.balance is not None)


def cell(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def marked_side(text: str) -> int:
    """What a cell in a column of directions says. "C" is a credit or a cargo, so it says nothing by itself."""
    if text in ("+", "-"):
        return 1 if text == "+" else -1
    tags = words.phrases().whole(words.split(text))
    return ("mark_in" in tags) - ("mark_out" in tags)


def _columns(header: list[str], rows: list[list[str]]) -> list[_Column]:
    width = max(map(len, [header, *rows]))
    return [_Column(index, cell(header, index), [cell(row, index) for row in rows]) for index in range(width)]


def _date_columns(columns: list[_Column]) -> list[int]:
    ranked = []
    for column in columns:
        rank = next((rank for rank, role in enumerate(DATE_ROLES) if role in column.roles), None)
        # "Valor" is a date in Spain and an amount in Brazil, where 46083 is no day.
        expected = rank is not None and not column.roles & MONEY_ROLES - {"debit", "credit", "payments"}
        found = [each for text in column.filled if (each := dates.parse(text, expected=expected))]
        if found and "other" not in column.roles and (rank is not None or not column.roles - {"kind"}):
            lacks_years = all(each.year is None for each in found)
            ranked.append((len(DATE_ROLES) + lacks_years if rank is None else rank, column.index, len(found)))
    if ranked and (best := min(ranked))[0] in _LATER_DATES:  # a header that spans both dates may name only the later
        ranked = [
            (0 if index == best[1] - 1 and rank >= len(DATE_ROLES) and count >= best[2] else rank, index, count)
            for rank, index, count in ranked
        ]
    if any(rank < len(DATE_ROLES) for rank, _, _ in ranked):
        ranked = [each for each in ranked if each[0] < len(DATE_ROLES)]
    elif ranked:
        ranked = [each for each in ranked if 2 * each[2] >= max(count for _, _, count in ranked)]
    return [index for _, index, _ in sorted(ranked)]


def _named_money(found: Columns, numeric: list[_Column], currency: str) -> None:
    named = [each for each in numeric if each.roles & MONEY_ROLES and not each.roles & _NO_MONEY]
    named = [each for each in named if "identifier" not in each.roles or each.roles & {"amount", "net", "debit"}]
    sides = {
        side: [each for each in named if each.roles & {"debit", "credit"} == {side} and "net" not in each.roles]
        for side in ("debit", "credit")
    }
    payments = [each for each in named if each.roles & MONEY_ROLES == {"payments"}]
    if bool(sides["debit"]) != bool(sides["credit"]):  # payments are the other side, on a card or an account
        sides = {side: columns or payments for side, columns in sides.items()}
    debit, credit = (max(sides[side], key=lambda each: len(each.used), default=None) for side in sides)
    whole = [each for each in named if each.used and each not in (*sides["debit"], *sides["credit"])]
    whole = [each for each in whole if "kind" not in each.roles or not each.looks_like_a_code]
    sided = {row for each in (debit, credit) if each for row in each.used}
    fullest = max((len(each.used) for each in whole), default=0)
    if sided and (2 * len(sided) > fullest if debit and credit else len(sided) >= fullest):
        found.debit, found.credit = (each.index if each else None for each in (debit, credit))
    elif whole:
        balance = next((each for each in numeric if each.index == found.balance), None)
        best = max(whole, key=lambda each: _merit(each, balance, fullest, currency))
        own = amounts.currency_named(best.header)
        others = [each for each in whole if amounts.currency_named(each.header) != own and not each.used & best.used]
        found.amounts = [best.index, *(each.index for each in others)]
    found.fee = _fullest(each for each in numeric if "fee" in each.roles)


def _merit(column: _Column, balance: _Column | None, fullest: int, currency: str) -> tuple[object, ...]:
    rank = next((rank for rank, role in enumerate(_AMOUNT_ROLES) if role in column.roles), 1)
    named = amounts.currency_named(column.header)
    return (
        bool(balance and _agreement(column.values, balance)),
        2 * len(column.used) > fullest,
        -rank,
        named == currency,
        len(column.used),
        not named,
    )


def _unnamed_money(found: Columns, numeric: list[_Column]) -> None:
    possible = [each for each in numeric if not each.roles & {*_NO_MONEY, "identifier", "account"}]
    possible = [each for each in possible if not each.looks_like_a_code or len(possible) == 1][:_MOST_UNNAMED]
    if not possible:
        return
    rows = len(possible[0].cells)
    pairs = [(a, b) for a, b in combinations(possible, 2) if not a.used & b.used and len(a.used | b.used) >= 0.8 * rows]
    pairs = [(a, b) for a, b in pairs if a.looks_like_money == b.looks_like_money]
    if pairs:
        debit, credit = pairs[0]
        found.debit, found.credit, found.is_pair_unnamed = debit.index, credit.index, True
        sizes = [a or b for a, b in zip(debit.values, credit.values, strict=True)]
        found.balance = found.balance or next((each.index for each in possible if _agreement(sizes, each)), None)
        return
    full = [each for each in possible if 2 * len(each.used) >= rows]
    followed = [(_agreement(a.values, b), -a.index, b.index) for a, b in permutations(full, 2)]
    if followed and max(followed)[0]:
        found.amounts, found.balance = [-max(followed)[1]], max(followed)[2]
    elif likely := [each for each in full if each.looks_like_money] or full:
        signed = [each for each in likely if any(value and value < 0 for value in each.values)]
        best = (signed or likely)[0]
        found.amounts, found.is_guessed = [best.index], any(each.values != best.values for each in likely)


def _agreement(values: list[Decimal | None], balance: _Column) -> int:
    """On how many rows the balance moves by the value, or 0 if that is not most of them."""
    agreed = sum(map(bool, balances.signs([abs(value or Decimal()) for value in values], balance.values, None)))
    return agreed if 2 * agreed >= len(values) else 0


def _details(found: Columns, rest: list[_Column]) -> None:
    def first(role: str) -> int | None:
        return next((each.index for each in rest if role in each.roles and "other" not in each.roles), None)

    found.instalments, found.status = first("instalments"), first("status")
    found.account = next(
        (each.index for each in rest if each.roles == {"account"} and len(set(each.filled)) == 1), None
    )
    currencies = [each for each in rest if "other" not in each.roles and each.mostly(amounts.currency_in)]
    currencies = [each for each in currencies if "currency" in each.roles or not each.roles]
    if currencies:
        found.currency = min(
            currencies, key=lambda each: (-len(each.filled), abs(each.index - found.money[0] - 0.1))
        ).index
    # A column of categories may hold only "Cargos" and "Abonos". One that says "Débito" throughout is the kind of card.
    telling = [each for each in rest if "other" not in each.roles or set(map(marked_side, each.cells)) == {1, -1}]
    marks = [(_share_of_marks(each) - 0.005 * ("other" in each.roles), -each.index) for each in telling]
    if marks and max(marks)[0] > 0:
        found.direction = -max(marks)[1]


def _share_of_marks(column: _Column) -> float:
    filled = [text for text in column.cells if text]
    share = sum(bool(marked_side(text)) or text.upper() == "C" for text in filled) / len(filled)
    is_named = "direction" in column.roles or column.roles >= {"debit", "credit"}
    return share + 0.01 if share == 1 or (is_named and (share or column.mostly(words.cues))) else 0


def _texts(found: Columns, rest: list[_Column]) -> None:
    def is_text(text: str) -> bool:
        return not isinstance(text, Exact) and bool(_WORD.search(text) or not text.isascii()) and not dates.parse(text)

    def variety(column: _Column) -> int:
        return sum(len(_WORD.findall(text[:60])) for text in set(column.filled) if " " in text or text.isalpha())

    wordy = [each for each in rest if each.mostly(is_text) or "description" in each.roles]
    wordy = [each for each in wordy if "other" not in each.roles or "description" in each.roles]
    if len(wordy) > 1:
        wordy = [
            each
            for each in wordy
            if each.index != found.direction or (_share_of_marks(each) < 1 and "description" in each.roles)
        ]
    by_role: dict[str, list[_Column]] = {role: [] for role in (*_TEXT_ROLES, "")}
    for column in wordy:
        role = next((role for role in _TEXT_ROLES if role in column.roles), "")
        is_a_code = column.roles & {"identifier", "account"} and role != "description"
        by_role["" if is_a_code else role].append(column)
    # A description that is the same on every row is the account's, and one with no spaces is a reference.
    telling = [each for each in by_role["description"] if len(set(each.filled)) > 1 and variety(each)]
    main = by_role["payee"][:2] + (telling or by_role["description"])[:3]
    if not by_role["payee"]:
        main = [each for each in by_role["memo"] if words.split(each.header) == ("name",)] + main
    unnamed = sorted(by_role["kind"] + by_role[""], key=variety, reverse=True)
    main = main or by_role["memo"][:2] or unnamed[:1]
    found.texts = [each.index for each in main]
    found.spare_texts = [each.index for each in by_role["memo"] + unnamed if each not in main]


def _fullest(columns: Iterable[_Column]) -> int | None:
    best = max(columns, key=lambda each: len(each.filled), default=None)
    return best.index if best and best.filled else None
