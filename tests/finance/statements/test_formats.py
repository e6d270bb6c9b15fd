"""Each format's own ways, and the files that are refused."""

import io
import zipfile
from datetime import date

import pytest

from finance.statements import merchants
from finance.statements.reading import formats
from finance.statements.reading.files import delimited
from finance.statements.reading.types import MAX_BYTES, Source, Unclear, Unreadable
from tests.finance.statements.helpers import figures, pdf, read, workbook

OFX = """OFXHEADER:100
<OFX><STMTRS><CURDEF>BRL<BANKACCTFROM><ACCTID>99-1111</BANKACCTFROM><BANKTRANLIST>
<STMTTRN><DTPOSTED>20260301<TRNAMT>100<MEMO>SALDO ANTERIOR
<STMTTRN><DTPOSTED>20260302233000[-3:BRT]<TRNAMT>-45,90<NAME>PAO &amp; CIA<MEMO>PAO &amp; CIA 12
<STMTTRN><DTPOSTED>00000000<TRNAMT>-1</BANKTRANLIST></STMTRS>
<CCSTMTRS><CURDEF>USD</CURDEF><CCACCTFROM><ACCTID>2222</ACCTID></CCACCTFROM><BANKTRANLIST>
<STMTTRN><DTPOSTED>20260305</DTPOSTED><TRNAMT>-9.5</TRNAMT><NAME><![CDATA[QUILL]]></NAME>
<ORIGCURRENCY><CURSYM>EUR</CURSYM></ORIGCURRENCY></STMTTRN></BANKTRANLIST></CCSTMTRS></OFX>"""
ENTRY = """<c:Ntry><c:Amt Ccy="EUR">{}</c:Amt><c:CdtDbtInd>DBIT</c:CdtDbtInd><c:Sts>{}</c:Sts>
<c:BookgDt><c:DtTm>2026-03-02T23:30:00-05:00</c:DtTm></c:BookgDt><c:NtryDtls><c:TxDtls><c:Amt Ccy="SEK">7</c:Amt>
<c:RltdPties><c:Cdtr><c:Nm>Bakker</c:Nm></c:Cdtr></c:RltdPties></c:TxDtls></c:NtryDtls></c:Ntry>"""
BALANCE = """<c:Bal><c:Tp><c:CdOrPrtry><c:Cd>{}</c:Cd></c:CdOrPrtry></c:Tp><c:Amt Ccy="EUR">{}</c:Amt>
<c:CdtDbtInd>CRDT</c:CdtDbtInd></c:Bal>"""
CAMT = f"""<c:Document xmlns:c="urn:camt"><c:BkToCstmrStmt><c:Stmt>{BALANCE.format("OPBD", 10)}
{BALANCE.format("CLBD", 1)}{ENTRY.format("4.50", "BOOK")}{ENTRY.format("1", "PDNG")}
</c:Stmt></c:BkToCstmrStmt></c:Document>"""
QIF = "!Account\nNVisa\nTCCard\n^\n!Type:CCard\nD12/29'25\nT-1,071.30\nPGROCER\nSFood\n$-50\n^\nD1/ 2' 6\nU5\nMRETURN\n"
PAGE = """Statement of account

Date           Description           Amount
03/14/2026     HERON LINE             -8.60
03/15/2026     SAM                    50.00
"""
RECEIPT = "PEBBLEWICK GROCER\nDate     03/14/2026     10:15\nMILK         2.50\nBREAD        3.10\nTOTAL        5.60"


def zipped(**files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "/"), content)
    return file.getvalue()


def with_sheet(change):
    with (
        zipfile.ZipFile(io.BytesIO(workbook([[1], [2]]))) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w") as archive,
    ):
        for name in source.namelist():
            archive.writestr(name, change(source.read(name)) if "sheet1" in name else source.read(name))
    return file.getvalue()


def test_ofx_keeps_its_dates_as_written_and_its_accounts_apart():
    statement = read(OFX)

    assert figures(statement) == ["03-02 -45.9", "03-05 -9.5"]
    assert [row[3:6] for row in statement.rows] == [
        ("BRL", "PAO & CIA 12", Source("1111")),
        ("USD", "QUILL", Source("2222", True)),
    ]
    assert [each[:2] for each in statement.skipped] == [(3, "summary"), (5, "bad_date")]


def test_camt_takes_what_was_booked_and_checks_its_balances():
    statement = read(CAMT)

    assert (figures(statement), statement.rows[0].description) == (["03-02 -4.5"], "Bakker")
    assert ([each.reason for each in statement.skipped], statement.warnings[0]["code"]) == (
        ["pending"],
        "totals_mismatch",
    )


def test_the_currency_that_was_answered_serves_a_camt_file_that_names_none():
    assert [row.currency for row in read(CAMT.replace(' Ccy="EUR"', ""), currency="CHF").rows] == ["CHF"]


@pytest.mark.parametrize("currency", ["CLP", "VND", "ISK"])
def test_in_ofx_a_lone_mark_groups_thousands_where_there_are_no_cents(currency):
    record = "<STMTTRN><DTPOSTED>20260302<TRNAMT>-12.990<NAME>PAN</STMTTRN>"

    assert figures(read(f"<OFX><CURDEF>{currency}{record}</OFX>")) == ["03-02 -12990"]


def test_payees_whose_names_have_no_words_are_kept():
    statement = read("Date,Payee,Amount\n2026-03-02,H&M,-4.50\n2026-03-03,7-11,-2.00\n2026-03-04,HERON,-1.00")

    assert [row.description for row in statement.rows] == ["H&M", "7-11", "HERON"]


def test_qif_takes_totals_and_not_splits():
    statement = read(QIF)

    assert (figures(statement), statement.rows[0].source.is_card) == (["2025-12-29 -1071.3", "2006-01-02 5"], True)


def test_a_workbooks_numbers_are_exact_and_its_text_is_the_banks():
    rows = [
        ["Fecha", "Detalle", "Monto"],
        [date(2026, 3, 2), "A", -1.1 - 2.2],
        [46086, "B", "1.250"],
        ["14/03/2026", "C", -1.125],
    ]

    assert figures(read(workbook([["Resumen"]], rows))) == ["03-02 -3.3", "03-05 1250", "03-14 -1.125"]


def test_excels_old_xml_skips_cells_by_index():
    cell = '<Cell{}><Data ss:Type="{}">{}</Data></Cell>'.format
    header = "".join(cell("", "String", each) for each in ("Fecha", "Cargo", "Abono"))
    row = cell("", "DateTime", "2026-03-02T00:00:00.000") + cell(' ss:Index="3"', "Number", "1.125")

    assert figures(read(f'<?xml version="1.0"?><Workbook><Table><Row>{header}</Row><Row>{row}</Row>')) == [
        "03-02 1.125"
    ]


def test_an_html_cell_can_span_rows():
    page = "<table><tr><th>Ref<th>Date<th>Payee<th>Amount"
    page += "<tr><td rowspan=2>7<td>2026-03-02<td>A<td>-1<tr><td>2026-03-03<td>B<td>-2"

    assert figures(read(page)) == ["03-02 -1", "03-03 -2"]


def test_a_locked_pdf_opens_with_its_password_alone():
    locked = pdf(PAGE, password="12345678-9")
    for password in ("", "wrong"):
        with pytest.raises(Unclear) as question:
            read(locked, password=password)
        assert (question.value.cause, question.value.details["is_wrong"]) == ("password", bool(password))

    assert figures(read(locked, password="12345678-9")) == ["03-14 -8.6", "03-15 50"]


def test_a_statement_is_told_from_a_receipt_and_a_picture():
    files = pdf(PAGE), b"Date,Amount", pdf(RECEIPT), b"\xff\xd8\xff\xe0" + bytes(range(256))

    assert list(map(formats.looks_like_statement, files)) == [True, True, False, False]


@pytest.mark.parametrize(
    ("text", "cause", "answer", "rows"),
    [
        (
            "Fecha;Detalle;Monto\n13/03/2026;TRASPASO;250\n14/03/2026;SUELDO;900",
            "direction",
            "out",
            ["03-13 -250", "03-14 900"],
        ),
        ("Fecha;Detalle;Monto\n13/03/2026;TRASPASO;250", "direction", "in", ["03-13 250"]),
        ("Fecha;Detalle;Cargo\n28/12;PAN;250\n03/01;PAN;90", "year", 2026, ["2025-12-28 -250", "01-03 -90"]),
        ("Fecha;Detalle;Cargo\n01/02/2026;PAN;250", "date_order", "mdy", ["01-02 -250"]),
    ],
)
def test_one_answer_settles_what_the_file_leaves_open(text, cause, answer, rows):
    with pytest.raises(Unclear) as question:
        read(text)

    assert (question.value.cause, answer in question.value.options) == (cause, True)
    assert figures(read(text, **{cause: answer})) == rows


def test_every_row_left_out_has_its_line_and_reason():
    text = 'Bank\nDate,Payee,Amount\n2026-03-02,"An\nn",-1\n2026-02-30,Bo,-2\n2026-03-04,Cy,#REF!\n'
    text += "2026-03-05,Di,\n\n,Ed,-3\n2026-03-06,Flo,0\n,Total,-6"

    assert [each[:2] for each in read(text).skipped] == [
        (1, "not_a_movement"),
        (5, "bad_date"),
        (6, "bad_amount"),
        (7, "no_amount"),
        (9, "no_date"),
        (10, "zero"),
        (11, "summary"),
    ]


REFUSED = {
    "empty": [lambda: b" \n"],
    "too_large": [lambda: b"x" * (MAX_BYTES + 1)],
    "too_many_cells": [lambda: b"2026-03-02,-1" + b",x" * 300],
    "xml_entities": [lambda: f'<!DOCTYPE d [<!ENTITY a "b">]>{CAMT}', lambda: zipped(xl_workbook="<!ENTITY a 'b'>")],
    "unpacks_too_large": [lambda: with_sheet(lambda xml: xml.replace(b'"A2"', b'"CC1048576"'))],
    "scanned": [lambda: pdf("")],
    "damaged": [lambda: CAMT[:-30], lambda: OFX[:200], lambda: workbook([[1]])[:900], lambda: b"%PDF-1.4 cut"],
    "no_movements": [lambda: "Date,Payee,Amount\n"],
    "not_a_statement": [
        lambda: "Dear Sam,\nSee you on 03/14/2026, at 10.",
        lambda: "Date,Place,Low\n2026-03-02,Talca,-1.5\n2026-03-03,Talca,4.5",
        lambda: "Name,Birth date,Phone\nSam,1990-03-14,5550100",
        lambda: bytes(range(256)),
        lambda: '{"rows": []}',
        lambda: zipped(word_document="x"),
    ],
}


@pytest.mark.parametrize(("reason", "make"), [(reason, make) for reason, each in REFUSED.items() for make in each])
def test_a_refusal_names_its_cause(reason, make):
    with pytest.raises(Unreadable) as refusal:
        read(make())

    assert (refusal.value.details["cause"], refusal.value.reason) == ("format", reason)


def test_reading_stops_at_the_limit_of_rows(monkeypatch):
    monkeypatch.setattr(delimited, "MAX_LINES", 5)

    with pytest.raises(Unreadable, match="more than 200,000 rows"):
        read("2026-03-02,A,-1\n" * 6)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("POS PURCHASE 05/03 SQ *PEBBLEWICK GROCER #0412", "PEBBLEWICK GROCER"),
        ("PURCHASE AUTHORIZED ON 03/12 TINROOF S386071234567890 CARD 1234", "TINROOF"),
        ("CHECKCARD 0312 HERON LINE", "HERON LINE"),
        ("AMZN Mktp US*2K4LL12B3", "AMZN Mktp US"),
        ("COMPRA NACIONAL MERPAGO*EL QUELTEHUE", "EL QUELTEHUE"),
        ("UBER *TRIP COMPRAS", "UBER TRIP"),
        ("OXXO 12 RFC: TAC 010101AAA 14:02", "OXXO 12"),
        ("7-ELEVEN", "7-ELEVEN"),
        ("COMPRA 00123456", "COMPRA"),
        ("=2*3+cmd", "=2*3+cmd"),
    ],
)
def test_the_banks_noise_is_taken_off_a_merchant(written, name):
    assert merchants.merchant(written) == name


def test_a_footer_is_no_part_of_the_last_row():
    statement = read("Description,Date,Amount\nQUILL,03/14/2026,-2.00\nHERON,03/15/2026,-3.00\nSubject to confirmation")

    assert [row.description for row in statement.rows] == ["QUILL", "HERON"]
    assert [(each.line, each.reason) for each in statement.skipped] == [(4, "not_a_movement")]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Description,Memo", ["Visa,QUILL", "Visa,HERON", "Visa,ELM"], ["Visa QUILL", "Visa HERON", "Visa ELM"]),
        ("Movimiento,Más datos", ["COMPRA ELM,", "RETIRO,", "ABONO,"], ["COMPRA ELM", "RETIRO", "ABONO"]),
        ("Auftraggeber,Empfänger", ["A Roe,QUILL", "HERON,A Roe", "A Roe,ELM"], ["QUILL", "HERON", "ELM"]),
    ],
)
def test_the_description_comes_from_the_columns_that_tell_rows_apart(header, cells, expected):
    statement = read("\n".join([f"Date,Amount,{header}", *(f"2026-03-14,-2.00,{each}" for each in cells)]))

    assert [row.description for row in statement.rows] == expected
