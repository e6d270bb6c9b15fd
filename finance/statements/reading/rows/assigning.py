"""Gives each column of a table its role: by its header where the content agrees, and else by the content alone."""

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.rows import money_columns, text_columns
from finance.statements.reading.rows.columns import Column, Columns, cell, fullest_of, marked_side, share_of_marks
from finance.statements.reading.rows.tables import DATE_ROLES, MONEY_ROLES, Table

_SAMPLE = 600
_LATER_DATES = (DATE_ROLES.index("posting_date"), DATE_ROLES.index("value_date"))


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
    with_dates = [cells for cells in sample if found.date_in(cells)]
    priced = [each.index for each in every if each.roles & MONEY_ROLES and each.index not in dated]
    # Some banks put a movement's date on its first line, and its amount on its last.
    if not priced or any(amounts.parse(cell(cells, index)) for cells in with_dates for index in priced):
        sample = with_dates
    rest = [column for column in _columns(table.header, sample) if column.index not in dated]
    numeric = [column for column in rest if column.is_numeric]
    found.balance = fullest_of(each for each in numeric if "balance" in each.roles and "other" not in each.roles)
    money_columns.by_header(found, numeric, currency)
    is_named = bool(found.money)
    if not is_named:
        money_columns.by_content(found, [each for each in numeric if each.used and each.index != found.balance])
    if not found.money:
        return None
    rest = [column for column in rest if column.index not in (*found.money, found.balance) and column.filled]
    _details(found, rest)
    text_columns.choose(
        found, [each for each in rest if each.index not in (found.currency, found.status, found.instalments)]
    )
    found.texts = found.texts or [each.index for each in every if "description" in each.roles and each.filled][:1]
    return found if is_named or _is_described(found, table.header) else None


def _is_described(found: Columns, header: list[str]) -> bool:
    """Dates and numbers alone may be the weather. A header that names its dates and no amounts should name more."""
    roles = [words.roles(each) for each in header]
    languages = words.headers().languages(map(words.header_words, header))
    is_foreign = all(each.isdisjoint(DATE_ROLES) for each in roles) or languages.isdisjoint({"en", "es"})
    says_more = any(each & {"payee", "description", "balance", *MONEY_ROLES} for each in roles)
    return bool(found.texts) and (is_foreign or says_more or found.balance is not None)


def _columns(header: list[str], rows: list[list[str]]) -> list[Column]:
    width = max(map(len, [header, *rows]))
    return [Column(index, cell(header, index), [cell(row, index) for row in rows]) for index in range(width)]


def _date_columns(columns: list[Column]) -> list[int]:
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


def _details(found: Columns, rest: list[Column]) -> None:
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
    marks = [(share_of_marks(each) - 0.005 * ("other" in each.roles), -each.index) for each in telling]
    if marks and max(marks)[0] > 0:
        found.direction = -max(marks)[1]
