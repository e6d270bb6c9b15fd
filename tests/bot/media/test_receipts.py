import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from bot.media import NoEngine, Reason, Unreadable, ocr
from bot.media.receipts import Receipt, from_lines, read
from tests.bot.media import files
from tests.bot.media.layouts import LAYOUTS, TODAY, boleta, in_words

papers = st.builds(lambda layout, seed: layout(Random(seed)), st.sampled_from(LAYOUTS), st.integers())
locales = st.sampled_from(["es-CL", "es-MX", "en-US"])


def receipt(text, locale="es-CL"):
    return from_lines(text.split(" / "), locale, TODAY)


def truth(paper):
    return Receipt(paper.merchant, paper.day, paper.total, paper.currency)


@given(papers, locales)
def test_a_receipt_is_read_alike_whoever_sends_it(paper, locale):
    assert from_lines(paper.lines, locale, TODAY) == truth(paper)


SMUDGES = [
    (r"(?i)total", "T0TAL"),
    (r"(?i)total", "TOTAI"),
    (r"(?i)total", "T O T A L"),
    (r"(?i)subtotal", "SUB-TOTAL"),
    (r"(?i)subtotal", "5UBTOTAL"),
    (r"(?<=[A-Z]) (?=[A-Z]{3})", ""),
    (r"\$(?=\d)", "S"),
    (r"(?<=\d[.,]\d)0", "O"),
    (r"(?<=\d[.,]\d)1", "l"),
    (r"(?<=\d)\.(?=\d+$)", ","),
    (r"(?<=\d)\.(?=\d+$)", ". "),
    (r"(?<=\d)\.(?=\d+$)", " "),
    (r"\t", "......"),
    (r"\t", "\n"),
]


@pytest.mark.parametrize(("printed", "seen"), SMUDGES)
def test_the_total_survives_what_ocr_does_to_it(printed, seen):
    for layout in LAYOUTS:
        paper = layout(Random(printed + seen))
        lines = "\n".join(re.sub(printed, seen, line) for line in paper.lines).splitlines()

        assert from_lines(lines, "es-CL", TODAY).total == paper.total, lines


@given(papers, st.data())
def test_losing_a_line_never_makes_the_tax_cash_or_change_the_total(paper, data):
    lost = data.draw(st.sampled_from(paper.lines))
    with suppress(Unreadable):
        total = from_lines([line for line in paper.lines if line != lost], "es-CL", TODAY).total
        assert total == paper.total or re.match("Total|TOTAL|Tip|Propina", lost)
        others = [
            line for line in paper.lines if re.match("(?i)NETO|SUB|IVA|TAX|EFECT|CASH T|VUELTO|CAMBIO|CHAN", line)
        ]
        assert re.sub(r"\D", "", str(total)) not in [re.sub(r"\D", "", line.split("\t")[1]) for line in others]


@given(st.lists(st.text("TOAL$ 0159.,-/%\t\0²٣½ß") | st.sampled_from(boleta(Random(0)).lines)), locales)
def test_any_text_gives_a_positive_total_or_a_refusal(lines, locale):
    with suppress(Unreadable):
        assert from_lines(lines, locale, TODAY).total > 0


@given(st.integers(1, 999_999), st.integers(0, 99))
def test_a_total_in_words_stands_in_for_a_torn_one(pesos, cents):
    assert receipt(f"SON: ({in_words(pesos)} PESOS {cents:02}/100 M.N.)").total == pesos + Decimal(cents) / 100


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("BOLETA / TOTAL $4.994 / REDONDEO -4 / TOTAL A PAGAR $4.990", "4990"),
        ("BOLETA / TOTAL NETO 10.000 / TOTAL IVA 1.900 / MONTO TOTAL $11.900.-", "11900"),
        ("BOLETA / TOTAL 9.000 / TOTAL PAGADO 10.000 / VUELTO 1.000", "9000"),
        ("BOLETA / TOTAL 990 / EFECTIVO 1.000 / VUELTO 10", "990"),
        ("BOLETA / Total (IVA incluido): $5.950 / El IVA de esta boleta es $950", "5950"),
        ("BOLETA / NETO IVA TOTAL / 1.000 190 1.190", "1190"),
        ("TRANSBANK / VENTA 48213 / MONTO $7.500 / 3 CUOTAS DE $2.500", "7500"),
        ("TOTAL $20.000 / PROPINA SUGERIDA $2.000 / TOTAL CON PROPINA $22.000 / DEBITO $22.000", "22000"),
        ("TICKET / TOTAL 120.00 / DESCUENTO 20.00 / TOTAL 100.00", "100"),
        ("TICKET / ARTICULOS: 3 TOTAL M.N. $1,045.50 / SU PAGO $1,100.00", "1045.50"),
        ("SUBTOTAL 10.00 TAX 0.80 TOTAL 10.80", "10.80"),
        ("Total (3 items) $12.50 / Total tax $1.00", "12.50"),
        ("TAX 1.10 / **** BALANCE 23.10 / VISA 23.10 / CHANGE 0.00", "23.10"),
        ("INVOICE / Total $80.00 / Amount paid $80.00 / Balance due $0.00", "80"),
        ("Amount $40.00 / Tip $8.00 / Total $48.00", "48"),
        ("SUBTOTAL 10.00 / TAX 0.80 / TOTAL 1080", "10.80"),
        ("SUBTOTAL 10.00 / TAX 0.80 / TOTAL 510.80 / CASH 20.00 / CHANGE 9.20", "10.80"),
        ("SUBTOTAL 10.00 / TAX 0.80 / TOTAL 11.80", "11.80"),
    ],
)
def test_the_total(text, total):
    assert receipt(text).total == Decimal(total)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "SE BUSCA GATO / Recompensa $50.000 / 12/03/2026",
        "MENU / Tacos $45.00 / Agua $20.00 / IVA incluido",
        "Nutrition Facts / Total Fat 8g 10% / Total Sugars 12.5",
        "Marcador / Ana 12 / Beto 30 / Total 42",
        "ESTADO DE CUENTA / RUT 12.345.678-5 / TOTAL A PAGAR $345.000",
        "RECEIPT / SUBTOTAL 10.00 / TAX 0.80 / CASH 20.00",
        "RECEIPT / SUBTOTAL -10.00 / TAX -0.80 / TOTAL -10.80",
        "RECEIPT / TOTAL $10.80 / *** DECLINED ***",
        "RECEIPT / TOTAL SAVINGS 4.50",
        "TICKET / IVA 1.60 / TOTAL: 3",
        "BOLETA / COLGATE TOTAL $2.990",
    ],
)
def test_what_is_no_receipt(text, refusal):
    assert refusal(receipt, text) is Reason.NO_RECEIPT


@pytest.mark.parametrize(
    ("text", "locale", "day"),
    [
        ("02/03/2026", "es-MX", date(2026, 3, 2)),
        ("02/03/2026", "en-US", date(2026, 2, 3)),
        ("03/11/26", "es-CL", date(2026, 3, 11)),
        ("25/02/26", "en-US", date(2026, 2, 25)),
        ("2026-03-05T10:00", "en-US", date(2026, 3, 5)),
        ("5 de marzo del 2026", "es-CL", date(2026, 3, 5)),
        ("O5/MAR/2O26", "es-MX", date(2026, 3, 5)),
        ("March 5th, 2026", "en-US", date(2026, 3, 5)),
        ("05/03/202614:22", "es-CL", date(2026, 3, 5)),
        ("Vence 10/03/2026 / Fecha 01/03/2026", "es-CL", date(2026, 3, 1)),
        ("30/02/2026 / 25/12/2026", "es-CL", None),
    ],
)
def test_the_date(text, locale, day):
    assert receipt(f"TICKET / {text} / TOTAL $5.00", locale).date == day


@pytest.mark.parametrize(
    ("text", "currency"),
    [
        ("TICKET / TOTAL $5.00", None),
        ("RFC ADC040917QK2 / TOTAL USD 5.00", "USD"),
        ("RECEIPT / Total 5,00 €", "EUR"),
        ("RECEIPT / Sales tax 0.40 / Total CAD $5.00", "CAD"),
    ],
)
def test_the_currency(text, currency):
    assert receipt(text).currency == currency


def test_a_loose_accent_does_not_split_the_merchants_name():
    assert receipt("DON\u0303A INE\u0301S / BOLETA / TOTAL $5.000").merchant == "Doña Inés"


def test_a_pdf_with_text_needs_no_ocr_and_a_photo_says_what_to_install(monkeypatch, refusal):
    monkeypatch.setattr(ocr, "find_spec", lambda name: None)
    ocr._engine.cache_clear()
    paper = boleta(Random(1))

    assert read(files.pdf(paper.lines), "es-CL", TODAY) == truth(paper)
    assert refusal(read, files.pdf(["A line of a letter"] * 9), "es-CL", TODAY) is Reason.NO_RECEIPT
    with pytest.raises(NoEngine, match=r"tally-assistant\[ocr\]"):
        read(files.saved(Image.new("RGB", (50, 50))), "es-CL", TODAY)
