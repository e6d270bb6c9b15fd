"""The one reader of tables, whatever format they came in."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice

from finance import money
from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.cells.dates import Written
from finance.statements.reading.cells.text import last_digits
from finance.statements.reading.rows import assigning, balances, chronology, movements, surroundings, tables
from finance.statements.reading.rows.columns import Columns, cell
from finance.statements.reading.rows.direction import Director
from finance.statements.reading.rows.movements import Movement
from finance.statements.reading.rows.surroundings import Surroundings
from finance.statements.reading.types import MAX_ROWS, Hints, Line, Row, Source, Statement, Unreadable

_OF = r"0?(\d\d?) ?(?:/|de|of) ?0?(\d\d?)"
_INSTALMENT = re.compile(_OF, re.IGNORECASE)
_INSTALMENT_IN_TEXT = re.compile(
    rf"\b(?:cuotas?|parcela|parc|c|msi|instal+ment)[ .:]*{_OF}\b|\b(\d\d?) de (\d\d?)\b(?! de)", re.IGNORECASE
)
_SAMPLE = 200


@dataclass
class _Part:
    table: tables.Table
    columns: Columns
    movements: list[Movement]
    titles: list[Line]


def read(sheets: Sequence[list[Line]], format: str, hints: Hints) -> Statement:
    found, titles = tables.find(sheets)
    statement = Statement(format, "")
    for line in titles:
        if line.cells:
            statement.skip(line.number, "not_a_movement", *line.cells)
    parts, notes = _parts(found, titles, statement, hints)
    if not parts:
        is_a_statement = any(tables.is_header(table.header) for table in found)
        raise Unreadable("no_movements" if is_a_statement else "not_a_statement")
    if sum(len(part.movements) for part in parts) > MAX_ROWS:
        raise Unreadable("too_many_rows")
    main = max(parts, key=lambda part: len(part.movements))
    statement.layout = _layout(main)
    around = surroundings.read(titles, notes, main.table.header, hints.today)
    days = chronology.settle(
        [movement.when for part in parts for movement in part.movements], _evidence(parts, around), hints, statement
    )
    marks, is_card = [], False
    read_parts = []
    for part in parts:
        currency = _currency(part, around, hints)
        figures = (figure for each in part.movements for figure in (*each.figures, each.balance) if figure)
        marks.append(mark := amounts.decimal_mark(figures, money.decimals(currency)))
        signed, is_part_a_card = _signed(part, mark, around, hints, statement)
        is_card |= is_part_a_card
        read_parts.append((part, signed, currency))
    number = around.last_digits or last_digits(cell(main.movements[0].cells, main.columns.account))
    source = Source(number, is_card)
    for part, signed, currency in read_parts:
        _add_rows(statement, part, signed, days, currency, source)
    if format == "pdf":
        statement.rows.sort(key=lambda row: row.line)
    if len(parts) == 1 or main.columns.balance is None:
        _check_ends(statement, around, marks[0], is_card)
    return statement


def _add_rows(
    statement: Statement, part: _Part, signed: list[Decimal], days: dict[Written, date], currency: str, source: Source
) -> None:
    named = [amounts.currency_named(cell(part.table.header, index)) for index in part.columns.money]
    for movement, amount in zip(part.movements, signed, strict=True):
        if day := days.get(movement.when):
            own = _own_currency(movement, part.columns, named) or currency
            instalment = _instalment(movement, part.columns) if source.is_card else None
            statement.rows.append(Row(movement.line, day, amount, own, movement.text, source, instalment))
        else:
            statement.skip(movement.line, "bad_date", *movement.cells)


def _parts(
    found: list[tables.Table], titles: list[Line], statement: Statement, hints: Hints
) -> tuple[list[_Part], list[Line]]:
    """The tables that hold movements, and the notes in them. The lines of any other table join the titles."""
    assigned = [(table, assigning.assign(table, hints.currency)) for table in found]
    has_described = any(roles and roles.texts and table.header for table, roles in assigned)
    parts: list[_Part] = []
    notes: list[Line] = []
    for table, roles in assigned:
        trial = Statement(statement.format, "")
        gathered = movements.gather(table, roles, trial) if roles else movements.Gathered()
        # Beside a table of movements, one with no descriptions or no header is a summary.
        is_summary = has_described and not (roles and roles.texts and table.header)
        is_checks = any("identifier" in words.roles(each) for each in table.header) and any(
            each.heading for each in gathered.movements
        )
        if roles and gathered.movements and (is_checks or not is_summary):
            parts.append(_Part(table, roles, gathered.movements, table.preceded_by.get(0, [])))
            notes += gathered.notes
            statement.skipped += trial.skipped
            if roles.is_guessed:
                statement.warn("amount_column_assumed", column=roles.amounts[0] + 1)
        elif gathered.movements or not roles or has_described:
            (notes if parts else titles).extend([Line(0, table.header), *table.lines])
            for line in table.lines:
                if line.cells:
                    statement.skip(line.number, "other_table", *line.cells)
        else:
            statement.skipped += trial.skipped
    return parts, notes


def _layout(part: _Part) -> str:
    header = [words.header_words(re.sub(r"\d", "", each)) for each in part.table.header if not any(dates.in_text(each))]
    shape = header or (part.columns.dates, part.columns.money, part.columns.texts, len(part.movements[0].cells))
    return hashlib.sha256(repr(shape).encode()).hexdigest()[:16]


def _evidence(parts: list[_Part], around: Surroundings) -> chronology.Evidence:
    other_dates, currencies = set(), {around.currency}
    for part in parts:
        currencies |= {amounts.currency_named(cell(part.table.header, index)) for index in part.columns.money}
        for movement in part.movements[: 10 * _SAMPLE]:
            other_dates |= {dates.parse(cell(movement.cells, index)) for index in part.columns.dates[1:]}
            currencies.add(_own_currency(movement, part.columns, []))
    headers = [words.header_words(each) for part in parts for each in part.table.header]
    period = around.period or [found for part in parts for each in part.table.header for found in dates.in_text(each)]
    languages = words.headers().languages(headers)
    return chronology.Evidence([each for each in other_dates if each], period, languages, currencies - {""})


def _currency(part: _Part, around: Surroundings, hints: Hints) -> str:
    """Of the amounts that name none themselves."""
    in_balance = amounts.currency_named(cell(part.table.header, part.columns.balance))
    above = [
        " ".join(line.cells)
        for line in part.titles
        if sum(map(bool, line.cells)) == 1 and len(" ".join(line.cells)) < 60
    ]
    in_heading = amounts.currency_named(above[-1]) if above else ""
    return in_balance or in_heading or around.currency or hints.answers.currency or hints.currency


def _own_currency(movement: Movement, roles: Columns, in_headers: list[str]) -> str:
    at, figure = next((at, each) for at, each in enumerate(movement.figures) if each and not each.is_zero)
    in_column = cell(movement.cells, roles.currency)
    return figure.currency or cell(in_headers, at) or (amounts.currency_in(in_column) if in_column else "")


def _signed(
    part: _Part, mark: str, around: Surroundings, hints: Hints, statement: Statement
) -> tuple[list[Decimal], bool]:
    """The amounts, with money in positive, and whether they are a card's."""
    opening = around.opening and around.opening.value(mark)
    is_card = hints.is_card or around.is_card
    director = Director(part.table.header, part.columns, part.movements, mark, opening, is_card, hints, statement)
    signed, stated = director.amounts(), director.balances
    if part.columns.fee is not None:  # some banks take it from the balance, and list it apart
        fees = [amounts.parse(cell(each.cells, part.columns.fee)) for each in part.movements]
        net = [amount - abs(fee.value(mark)) if fee else amount for amount, fee in zip(signed, fees, strict=True)]
        signed = max(signed, net, key=lambda each: balances.fit(each, stated).agreed)
    # A page's columns of debits and credits are only where the text stands, so the balance may know better.
    if statement.format == "pdf" and not part.columns.amounts and not is_card:
        sides = balances.signs([abs(each) for each in signed], stated, opening)
        by_balance = [side * abs(amount) if side else amount for side, amount in zip(sides, signed, strict=True)]
        if balances.fit(signed, stated).broken and balances.fit([-each for each in signed], stated).broken:
            signed = max(signed, by_balance, key=lambda each: balances.fit(each, stated).agreed)
    as_account, as_card = (balances.fit([sign * each for each in signed], stated) for sign in (1, -1))
    if broken := max(as_account, as_card, key=lambda each: each.agreed).broken:
        statement.warn("balance_mismatch", line=part.movements[min(broken)].line, count=len(broken))
    is_funded = as_account.holds and all(each >= 0 for each in stated if each is not None)
    return signed, hints.is_card or _is_card(part, director, signed, is_funded=is_funded)


def _is_card(part: _Part, director: Director, signed: list[Decimal], *, is_funded: bool) -> bool:
    """`is_funded`: its balance is positive and follows the amounts, as an account's does."""
    received = (each for each, amount in zip(part.movements, signed, strict=True) if amount > 0)
    money_in = [words.split(each.text) for each in islice(received, _SAMPLE)]
    cues = {tag for said in money_in for tag in words.phrases().anywhere(said)}
    if "salary" in cues:
        return False
    kinds = [words.split(cell(each.cells, part.columns.direction)) for each in part.movements[:_SAMPLE]]
    has_sales = any(
        amount < 0 and "card_kind" in words.phrases().whole(kind) for kind, amount in zip(kinds, signed, strict=False)
    )
    is_paid = bool(cues & {"card_thanks", "autopay"})
    if director.has_card_column or has_sales:  # a debit card's account has income too
        shops = {words.split(each.text)[:1] for each, amount in zip(part.movements, signed, strict=True) if amount < 0}
        is_paid |= all(said[:1] in shops or words.phrases().anywhere(said) & {"refund", "payment"} for said in money_in)
    is_paid |= "card_payment" in cues and "refund" not in cues
    # The title may name a debit card.
    return director.is_card and is_paid if is_funded else director.is_card or is_paid


def _instalment(movement: Movement, roles: Columns) -> tuple[int, int] | None:
    found = _INSTALMENT.fullmatch(cell(movement.cells, roles.instalments)) or _INSTALMENT_IN_TEXT.search(movement.text)
    number, count = (int(each) for each in found.groups() if each) if found else (0, 0)
    return (number, count) if 1 <= number <= count > 1 else None


def _check_ends(statement: Statement, around: Surroundings, mark: str, is_card: bool) -> None:
    if not (around.opening and around.closing) or len({row.currency for row in statement.rows}) != 1:
        return
    opening, closing = ((each.side or 1) * each.value(mark) for each in (around.opening, around.closing))
    net = sum(row.amount for row in statement.rows)
    if closing - opening != net and not (is_card and opening - closing == net):
        statement.warn("totals_mismatch", opening=f"{opening:f}", closing=f"{closing:f}")
