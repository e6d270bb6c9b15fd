"""Money that moved, and was not simply spent: transfers, payments of debts, loans and shared bills."""

import pytest

from bot.language import Call, Pending
from tests.bot.language.helpers import CL, MX, US, calls, entry, read


@pytest.mark.parametrize(
    ("locale", "text", "ends"),
    [
        (CL, "saqué 500 pesos del cajero", {"to_account_kind": "cash", "currency": "CLP"}),
        (MX, "retiré 500 en el cajero de Banorte", {"account": "Banorte", "to_account_kind": "cash"}),
        (MX, "pasé 500 de bbva a banorte", {"account": "BBVA", "to_account": "Banorte"}),
        (MX, "deposité 500 en el banco", {"account_kind": "cash", "to_account_kind": "bank"}),
        (US, "put 500 into savings", {"to_account": "Savings"}),
    ],
)
def test_a_transfer(locale, text, ends):
    assert calls(locale, text) == [("register_transaction", {"amount": "500", "type": "TRANSFER", **ends})]


@pytest.mark.parametrize(
    ("locale", "text"),
    [
        (CL, "saqué 2 entradas 20 lucas"),
        (CL, "cargué la tarjeta 5 lucas"),
        (CL, "le transferí 20 lucas a mi mamá"),
        (CL, "pagué el super 30 lucas con la visa"),
        (US, "atm fee 3"),
        (US, "paid 40 for dinner with mike"),
    ],
)
def test_spending_in_the_words_of_a_transfer(locale, text):
    [(tool, arguments)] = calls(locale, text)
    assert (tool, arguments["type"]) == ("register_transaction", "EXPENSE")


@pytest.mark.parametrize(
    ("locale", "text", "creditor"),
    [
        (MX, "pagué la tarjeta 500", {"kind": "card"}),
        (MX, "pagué la tarjeta Liverpool 500", {"name": "Liverpool", "kind": "card"}),
        (MX, "liquidé la nu, 500 desde bbva", {"name": "Nu", "kind": "card", "account": "BBVA"}),
        (MX, "aboné 500 a la negrita", {"name": "Visa", "kind": "card"}),
        (MX, "le pagué 500 a coopeuch", {"name": "Coopeuch"}),
        (MX, "le pagué 500 a Pedro, lo que le debía", {"name": "Pedro", "kind": "person"}),
        (US, "paid 500 on the visa", {"name": "Visa", "kind": "card"}),
        (US, "sent mike 500", {"name": "Mike"}),
        (US, "paid Sarah back 500", {"name": "Sarah", "kind": "person"}),
    ],
)
def test_a_payment_of_a_debt(locale, text, creditor):
    assert calls(locale, text) == [("pay_debt", {"amount": "500", **creditor})]


def test_an_instalment_of_an_undeclared_loan_is_spending():
    assert entry(US, "car payment 350")["category"] == "debt"


def test_a_payment_with_no_amount_takes_it_from_the_answer():
    [asked] = read(MX, "pagué la tarjeta").calls
    pending = Pending((asked,), "amount")
    assert read(MX, "fueron 900", pending=pending).calls == (Call("pay_debt", {**asked.arguments, "amount": "900"}),)
    assert entry(MX, "tacos 90", pending=pending)["category"] == "food"


@pytest.mark.parametrize(
    ("locale", "text", "person", "direction"),
    [
        (MX, "le presté 500 a la Cata", "Cata", "lent"),
        (MX, "mi mamá me prestó 500", "mamá", "borrowed"),
        (MX, "Lupe me devolvió 500", "Lupe", "got_back"),
        (MX, "el nacho me transfirió 500", "Nacho", "got_back"),
        (US, "spotted Jake 500", "Jake", "lent"),
        (US, "borrowed 500 from my dad", "dad", "borrowed"),
        (US, "Tess sent me her share, 500", "Tess", "got_back"),
    ],
)
def test_a_loan(locale, text, person, direction):
    assert calls(locale, text) == [("record_loan", {"amount": "500", "person": person, "direction": direction})]


@pytest.mark.parametrize(
    ("locale", "text", "split"),
    [
        (MX, "pagué la cena 900, éramos 3 y me deben su parte", {"people": 3}),
        (MX, "cena 900 con Cami y Pipe, me deben", {"people": 3, "owed_by": ["Cami", "Pipe"]}),
        (US, "paid 900 for dinner, Tess owes me half", {"people": 2, "owed_by": ["Tess"]}),
        (US, "covered dinner 900, Sam owes me 300", {"people": 2, "owed_by": ["Sam"], "share": "600"}),
    ],
)
def test_a_bill_paid_for_everyone(locale, text, split):
    [(tool, arguments)] = calls(locale, text)
    assert tool == "split_bill"
    assert arguments.items() >= {"amount": "900", "category": "food", **split}.items()


@pytest.mark.parametrize(
    ("locale", "text", "extras"),
    [
        (CL, "tele 300 lucas en 6 cuotas", {"amount": "300000", "instalments": 6, "description": "tele"}),
        (MX, "vuelo 6,000 a 12 meses", {"amount": "6000", "instalments": 12}),
        (CL, "arriendo 12,5 uf, la uf a 39.700", {"amount": "12.5", "currency": "CLF", "rate": "39700"}),
        (US, "hotel 200 euros at 1.085", {"amount": "200", "currency": "EUR", "rate": "1.085"}),
        (MX, "curso 40 dólares, me salió en 762", {"amount": "40", "currency": "USD", "cost": "762"}),
        (CL, "cabaña 95 lucas #Pucón #verano2026", {"tags": ["pucón", "verano2026"], "description": "cabaña"}),
        (US, "hotel 300 for the Denver trip", {"tags": ["denver"]}),
    ],
)
def test_the_details_of_an_entry(locale, text, extras):
    assert entry(locale, text).items() >= extras.items()


@pytest.mark.parametrize(
    ("locale", "text", "tools"),
    [
        (CL, "saqué 40 lucas del cajero y gasté 3 lucas en pan", ["register_transaction"] * 2),
        (CL, "tengo 500 lucas en el santander y 20 lucas en efectivo", ["set_account_balance"] * 2),
        (CL, "presupuesto de 200 lucas para el super y 50 lucas para transporte", ["set_budget"] * 2),
        (US, "uber 14, how much have i spent today?", ["register_transaction", "get_totals"]),
    ],
)
def test_one_message_does_several_things(locale, text, tools):
    assert [tool for tool, _ in calls(locale, text)] == tools
