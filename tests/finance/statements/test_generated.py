"""Rows are written in a generated layout, and must be read back the same."""

import csv
import html
import io
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from accounts.errors import Invalid
from finance.statements import merchants
from finance.statements.reading import formats
from finance.statements.reading.files import workbooks
from finance.statements.reading.native.pdf import read as placed_text
from finance.statements.reading.native.workbook import read as read_workbook
from finance.statements.reading.rows import tabular
from tests.finance.statements.helpers import hints, pdf, read, workbook

HEADERS = [
    ("Date", "Description", "Amount", "Debit", "Credit", "Type", "Balance", "Reference"),
    ("Posting Date", "Payee", "Amount (USD)", "Money Out", "Money In", "Dr/Cr", "Running Bal.", "Check No."),
    ("Fecha", "Descripción", "Monto $", "Cargos", "Abonos", "Cargo/Abono", "Saldo", "N° Operación"),
    ("F. Operación", "Concepto", "Importe", "Retiros", "Depósitos", "Tipo", "Saldo", "Folio"),
    ("Buchungstag", "Verwendungszweck", "Betrag", "Soll", "Haben", "S/H", "Kontostand", "Nr."),
    ("Date", "Libellé", "Montant", "Débit", "Crédit", "Sens", "Solde", "N°"),
]
DATES = [
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%Y-%m-%d",
    "%d.%m.%y",
    "%d-%b-%Y",
    "%b %d, %Y",
    "%Y%m%d",
    "%m/%d/%y %H:%M",
    "%d %B %Y",
]
NUMBERS = [(",", "."), (".", ","), ("", "."), ("", ","), ("'", "."), ("\xa0", ",")]
SIGNS = [("-{}", "{}"), ("({})", "{}"), ("{}-", "{}"), ("-${}", "+${}"), ("{} DR", "{} CR"), ("$ -{}", "$ {}")]
MARKS = [("D", "C"), ("Cargo", "Abono"), ("C", "A"), ("DEBIT", "CREDIT"), ("S", "H"), ("-", "+")]
TEXTS = [
    "PEBBLEWICK",
    "Ñandú & Cía",
    'THE "LAMP"',
    "SAM, DOE; JR",
    "=SUM(A1)",
    "76 STATION 12",
    "TOTAL WINE",
    "A|B <i>",
]


@st.composite
def statements(draw):
    """The rows, and the table that a bank might make of them."""

    def one_of(options):
        return draw(st.sampled_from(options))

    decimals, (thousands, mark) = one_of([0, 2]), one_of(NUMBERS)
    sizes = draw(st.lists(st.integers(1, 9_999_999), min_size=2, max_size=12))
    # At least half go out. A file in which nearly all come in could be a card's, and the reader rightly asks.
    signs = [-1, 1, *(one_of([-1, 1]) if index % 2 else -1 for index in range(len(sizes)))]
    # The first day is past the 12th, so that the file shows its own order.
    days = [date(2026, 1, 13) + timedelta(draw(st.integers(0, 200)) * bool(index)) for index in range(len(sizes))]
    rows = [
        (day, sign * Decimal(size).scaleb(-decimals), one_of(TEXTS))
        for day, sign, size in zip(sorted(days), signs, sizes, strict=False)
    ]
    style, spelling, signed, marks = one_of(["signed", "two", "marked"]), one_of(DATES), one_of(SIGNS), one_of(MARKS)
    blank, debit = one_of(["", "0", "-"]), one_of(["{}", "-{}"])

    def number(value):
        return f"{abs(value):,}".translate({ord(","): thousands, ord("."): mark})

    table, balance = [], Decimal(10**8)
    for index, (day, amount, text) in enumerate(rows):
        size, is_in, balance = number(amount), amount > 0, balance + amount
        whole = signed[is_in].format(size) if style == "signed" else size
        sides = (blank, size) if is_in else (debit.format(size), blank)
        table.append([day.strftime(spelling), text, whole, *sides, marks[is_in], number(balance), f"00{index + 41}"])
    used = [0, 1, *{"signed": [2], "two": [3, 4], "marked": [2, 5]}[style], *draw(st.sets(st.sampled_from([6, 7])))]
    order, case, step = draw(st.permutations(used)), one_of([str, str.upper, str.lower]), one_of([1, -1])
    lines = [[cells[index] for index in order] for cells in ([case(each) for each in one_of(HEADERS)], *table[::step])]
    if draw(st.booleans()):
        lines.insert(2, [])
    titles = one_of([[], [["Example Bank"], ["Account", "****0001"], []]])
    return rows[::step], [*titles, *lines, *one_of([[], [[], ["*** END ***"]]])]


def found(statement):
    assert statement.warnings == []
    return [(row.date, row.amount, row.description) for row in statement.rows]


@settings(max_examples=60)
@given(
    statements(),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_delimited_text(statement, separator, encoding, line_end, quoting):
    rows, lines = statement
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(lines)

    assert found(read(text.getvalue().encode(encoding))) == rows


@settings(max_examples=15)
@given(statements(), st.sampled_from(["</td>", ""]))
def test_html(statement, closing):
    rows, lines = statement
    page = "".join("<tr>" + "".join(f"<td><b>{html.escape(cell)}</b>{closing}" for cell in line) for line in lines)

    assert found(read(f"<html><style>td {{}}</style><table>{page}</table>")) == rows


@settings(max_examples=10)
@given(statements())
def test_workbooks(statement):
    rows, lines = statement
    sheets = workbooks.sheets(read_workbook(workbook([["Summary"]], lines)))

    assert found(tabular.read(sheets, "xlsx", hints())) == rows


@settings(max_examples=15, phases=["generate"])
@given(statements(), st.booleans())
def test_pdfs(statement, sideways):
    rows, lines = statement
    page = "\n".join(
        "".join(cell.rjust(19) if any(map(str.isdigit, cell[-4:])) else cell.center(19) for cell in line)
        for line in lines
    )

    assert found(formats.read_pdf(placed_text(pdf(page.replace("\xa0", " "), sideways=sideways)), hints())) == rows


@settings(max_examples=40)
@given(statements(), st.data())
def test_a_mangled_file_is_read_or_refused(statement, data):
    content = "\n".join(map(";".join, statement[1])).encode()
    cut = data.draw(st.integers(0, len(content)))
    try:
        rows = read(
            content[:cut] + data.draw(st.binary(max_size=6)) + content[cut + data.draw(st.integers(0, 40)) :]
        ).rows
    except Invalid as refusal:
        rows = refusal.details["cause"]

    assert rows


@given(st.text(min_size=1, max_size=60))
def test_a_merchant_is_never_empty(text):
    assert merchants.merchant(text)
