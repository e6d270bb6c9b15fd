"""Messages as people send them: shortened, spelt by ear, and wrapped in talk."""

import pytest

from bot.language import Call
from tests.bot.language.helpers import CL, MX, US, calls, earlier, entries, entry

JUST_RECORDED = {
    "previous": Call("register_transaction", {"amount": "5000", "category": "transport", "description": "uber"}),
    "recent": lambda: [earlier(1, "uber", 5000)],
}


@pytest.mark.parametrize(
    ("locale", "text", "tool"),
    [
        (CL, "me kedan 50 lucas en el banco", "set_account_balance"),
        (CL, "no kiero gastar mas d 90 lucas", "set_budget"),
        (MX, "qnto gaste el mes pasao", "get_totals"),
        (US, "how mch did i spend last wk", "get_totals"),
    ],
)
def test_a_texting_spelling(locale, text, tool):
    assert [name for name, _ in calls(locale, text)] == [tool]


@pytest.mark.parametrize(
    ("locale", "text", "amount"),
    [
        (CL, "Buenas tardes, si no es molestia anote 4.500 de pan. Muchas gracias", "4500"),
        (CL, "pizza 12 lucas, el gato me va a mirar feo", "12000"),
        (MX, "tacos 200, digo 250", "250"),
        (US, "Would you kindly note that I spent $34 on lunch? Thank you.", "34"),
        (US, "ubered home 23", "23"),
        (US, "dinner 40 🍝 the kids would not eat", "40"),
    ],
)
def test_talk_around_an_entry(locale, text, amount):
    assert entry(locale, text)["amount"] == amount


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("compré entradas para el sábado 30 lucas", ["2026-03-18"]),
        ("cena 30 lucas en navidad", ["2025-12-25"]),
        ("cena 30 lucas el último lunes de febrero", ["2026-02-23"]),
        ("pagué 20 lucas de agua y 30 lucas de luz ayer", ["2026-03-17", "2026-03-17"]),
        ("uber de ayer 6.500 y el de hoy 4.200", ["2026-03-17", "2026-03-18"]),
    ],
)
def test_which_day_dates_an_entry(text, days):
    assert [each["posted_at"] for each in entries(CL, text)] == days


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("perdón, lo leí sin los lentes, eran 5.900", ("update_last_transaction", {"patch": {"amount": "5900"}})),
        ("#viaje", ("update_last_transaction", {"patch": {"add_tags": ["viaje"]}})),
        ("olvídalo", ("delete_last_transaction", {})),
        (
            "y otro de 4000",
            ("register_transaction", {"amount": "4000", "category": "transport", "description": "uber"}),
        ),
    ],
)
def test_just_after_an_entry(text, expected):
    assert calls(CL, text, **JUST_RECORDED) == [expected]
