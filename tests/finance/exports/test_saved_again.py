"""The CSV export, after a spreadsheet or a person has been at it."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from accounts.errors import Invalid
from finance import exports
from finance.exports import csv_cells, csv_reading
from tests.finance.exports.helpers import as_csv, csv_rows, exported, restore

_MONEY = ("amount", "value", "cost")


@pytest.fixture
def rows(ana):
    ana.spends(15_000, description="=ñandú; 1", posted_at="2026-02-03")
    ana.spends("1234.50", currency="USD", cost=1_100_000, posted_at="2026-01-02")
    ana.spends("1.234", currency="KWD", posted_at="2026-03-01")
    return csv_rows(exported(ana.user, "csv"))


def _saved(rows, spell_date, spell_number):
    return [
        row
        | {"date": spell_date(date.fromisoformat(row["date"]))}
        | {name: spell_number(Decimal(row[name])) for name in _MONEY if row[name]}
        for row in rows
    ]


def _chilean(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def test_it_comes_back_however_a_spreadsheet_saves_it(rows):
    wanted = csv_reading.read(as_csv(rows).decode(), "CLP", None).entries
    assert len(wanted) == 3
    whole_lines = "".join(f'"{line.replace(chr(34), 2 * chr(34))}"\n' for line in as_csv(rows).decode().splitlines())

    for content in [
        as_csv(_saved(rows, lambda day: f"{day:%d-%m-%Y}", _chilean), "cp1252", delimiter=";"),
        as_csv(_saved(rows, lambda day: f"{day.month}/{day.day}/{day:%y}", lambda each: f"{float(each):.10g}")),
        as_csv(
            _saved(rows, lambda day: f"{day:%d-%b-%y} 0:00", lambda each: f"(${-each:,})"), "utf-16", delimiter="\t"
        ),
        as_csv(_saved(rows, lambda day: (day - date(1899, 12, 30)).days, str), lineterminator="\r"),
        b"sep=,\nMy money\n\n" + as_csv([{name.upper(): row[name] for name in reversed(row)} for row in rows[::-1]]),
        whole_lines.encode(),
    ]:
        assert exports.recognises(content)
        contents = csv_reading.read(csv_cells.decode(content), "CLP", None)
        assert (contents.entries, contents.skipped) == (wanted, [])


def test_edited_and_added_rows_are_read_like_the_others_and_bad_ones_are_listed(rows, beto):
    rows = _saved(rows, lambda day: f"{day:%d/%m/%Y}", _chilean)
    added = dict.fromkeys(rows[0], "") | {"date": "04/05/2026", "type": "expense", "amount": "2.500", "currency": "clp"}
    added["account"] = "Nueva"
    rows[1] |= {"date": "05/02/2026", "category": "Mascotas"}
    faults = [
        {"date": "ayer"},
        {"amount": "1,5"},
        {"type": "INCOME", "amount": "-1"},
        {"type": "TRANSFER"},
        {"account": ""},
    ]

    restored = restore(beto.user, as_csv([*rows, added, *(added | fault for fault in faults)], delimiter=";"))

    assert [str(row.date) for row in restored.rows] == ["2026-01-02", "2026-02-05", "2026-03-01", "2026-05-04"]
    assert beto.ledger() == ["-15000 pets", "-1234.50 food", "-1.234 food", "-2500 other"]
    assert restored.skipped == [
        (6, "Its date cannot be read."),
        (7, "Its amount is not an amount of CLP."),
        (8, "Income and refunds are positive."),
        (9, "A transfer goes to another account, and has no category."),
        (10, "It has no account."),
    ]


def test_a_date_that_nothing_settles_is_asked_about(rows, beto):
    content = as_csv([rows[0] | {"date": "04/05/2026"}])

    with pytest.raises(Invalid) as refused:
        restore(beto.user, content)

    assert refused.value.details["cause"] == "date_order"
    assert restore(beto.user, content, date_order="mdy").rows[0].date == date(2026, 4, 5)


def test_no_damage_crashes_the_reader(rows):
    text = as_csv(rows).decode()
    junk = st.text('",;\n\r\0()-.e9/T_٣² ', max_size=6) | st.text(max_size=3)

    @given(st.lists(st.tuples(st.integers(0, len(text)), st.integers(0, 12), junk), max_size=4))
    def read(damage):
        damaged = text
        for start, length, put in damage:
            damaged = damaged[:start] + put + damaged[start + length :]
        try:
            contents = csv_reading.read(damaged, "CLP", "dmy")
        except Invalid:
            return
        assert all(entry.amount_minor > 0 for entry in contents.entries)

    read()
