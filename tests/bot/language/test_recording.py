import pytest

from bot.language import Call
from tests.bot.language.helpers import CL, MX, US, entries, entry, read


def test_a_plain_entry():
    reading = read(CL, "gasté 15 lucas en el super")
    arguments = {
        "amount": "15000",
        "type": "EXPENSE",
        "category": "groceries",
        "description": "super",
        "posted_at": "2026-03-18",
    }
    assert reading.calls == (Call("register_transaction", arguments),)
    assert (reading.rule, reading.needs_yes, reading.answers_pending) == ("record", False, False)


@pytest.mark.parametrize(
    "text", ["gasté 15 lucas en el super", "uber 4500", "ayer pan 900 y leche 1200", "sueldo 900k"]
)
def test_a_plain_entry_looks_nothing_up(text):
    def query():
        pytest.fail("This costs a query.")

    assert entries(CL, text, recent=query, names=query)


@pytest.mark.parametrize(
    ("locale", "text", "description", "category"),
    [
        (CL, "oye ayer pagué 4.500 en Uber jaja", "Uber", "transport"),
        (CL, "12 lucas de comida pal perro", "comida pal perro", "pets"),
        (CL, "pan y leche 3500", "pan y leche", "groceries"),
        (CL, "no tenía nada así que pedí sushi 17.900", "sushi", "food"),
        (CL, "taxi 6000 porque no pasaba la micro", "taxi", "transport"),
        (CL, "spent 8000 on lunch", "lunch", "food"),
        (MX, "fui al dentista, me cobró 900", "dentista", "health"),
        (MX, "pago de luz 450", "luz", "utilities"),
        (MX, "le transferí 600 al plomero", "plomero", "housing"),
        (US, "H&M 35", "H&M", "shopping"),
        (US, "tire change 80", "tire change", "transport"),
        (US, "doohickey 14", "doohickey", "other"),
        (US, "gasté 20 en gasolina", "gasolina", "transport"),
    ],
)
def test_an_expense_is_described_in_the_users_words(locale, text, description, category):
    arguments = entry(locale, text)
    assert (arguments["type"], arguments["description"], arguments["category"]) == ("EXPENSE", description, category)


def test_a_description_is_cut_to_the_limit():
    assert len(entry(US, "spent 5 on " + "cheese " * 200)["description"]) <= 499


@pytest.mark.parametrize(
    ("locale", "text", "kind", "category"),
    [
        (CL, "me pagaron 850 lucas", "INCOME", "salary"),
        (CL, "me llegaron 50 lucas de mi papá", "INCOME", "other_income"),
        (CL, "vendí la bici en 80 lucas", "INCOME", "other_income"),
        (MX, "ya me cayó la quincena 7,800", "INCOME", "salary"),
        (MX, "me depositaron 9500", "INCOME", "other_income"),
        (US, "got 50 from grandma", "INCOME", "other_income"),
        (US, "recieved 200 for tutoring", "INCOME", "other_income"),
        (US, "my tenant paid 900", "INCOME", "other_income"),
        (US, "tax refund 840", "INCOME", "other_income"),
        (CL, "me devolvieron 20 lucas de la isapre", "REFUND", "health"),
        (US, "returned the shoes, got 60 back", "REFUND", "shopping"),
        (CL, "pagué el sueldo de la nana 400 lucas", "EXPENSE", "housing"),
        (US, "got 20 of gas", "EXPENSE", "transport"),
    ],
)
def test_the_direction_of_the_money(locale, text, kind, category):
    arguments = entry(locale, text)
    assert (arguments["type"], arguments["category"]) == (kind, category)


@pytest.mark.parametrize(
    ("locale", "text", "account", "kind"),
    [
        (CL, "pan 2000 en efectivo", None, "cash"),
        (CL, "pan 2000 con crédito", None, "card"),
        (CL, "pan 2000 con la visa débito", "Visa", "bank"),
        (CL, "pan 2000 con la tarjeta de crédito del santander", "Santander", "card"),
        (MX, "pan 40 desde banorte", "Banorte", None),
        (US, "pan 40 on my amex", "Amex", "card"),
        (US, "pan 40", None, None),
    ],
)
def test_how_it_was_paid(locale, text, account, kind):
    arguments = entry(locale, text)
    assert (arguments.get("account"), arguments.get("account_kind"), arguments["description"]) == (account, kind, "pan")


@pytest.mark.parametrize(
    ("locale", "text", "expected"),
    [
        (CL, "pan 900\nleche 1.200", [("pan", "900"), ("leche", "1200")]),
        (CL, "2 cafés 5000 y 3 panes 1200", [("2 cafés", "5000"), ("3 panes", "1200")]),
        (MX, "metro 5 tacos 60", [("metro", "5"), ("tacos", "60")]),
        (MX, "uber de 97 y luego unos tacos 120", [("uber", "97"), ("tacos", "120")]),
        (US, "$5 coffee $12 lunch", [("coffee", "5"), ("lunch", "12")]),
        (US, "gum 1, " * 60, [("gum", "1")] * 60),
    ],
)
def test_several_entries(locale, text, expected):
    assert [(arguments["description"], arguments["amount"]) for arguments in entries(locale, text)] == expected


def test_a_day_holds_until_another_is_named():
    days = [arguments["posted_at"] for arguments in entries(CL, "ayer uber 4000, pan 900 y hoy café 2000")]
    assert days == ["2026-03-17", "2026-03-17", "2026-03-18"]


@pytest.mark.parametrize(
    ("locale", "text", "known"),
    [
        (CL, "pagué el agua", {"description", "category"}),
        (US, "bought 2 shirts", {"description", "category"}),
        (CL, "gasté 5 lucas", {"amount"}),
        (MX, "420", {"amount"}),
    ],
)
def test_what_is_missing_is_left_out(locale, text, known):
    assert entry(locale, text).keys() == {"type", "posted_at", *known}
