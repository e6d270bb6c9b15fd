from datetime import date

import pytest

from bot.language import Call, parse_correction
from tests.bot.language.helpers import CL, MX, US, context, earlier, entry, read

SUPER = earlier(2, "super", 15000, category="Supermercado")
UBER = earlier(1, "uber al centro", 3000, category="Transporte")
LUNCH = earlier(2, "lunch", 14, currency="USD", category="Food")
AMAZON = earlier(1, "Amazon", 36, currency="USD", category="Shopping")
LEDGERS = {CL: [SUPER, UBER], US: [LUNCH, AMAZON], MX: [earlier(1, "renta", 12000, currency="MXN")]}


def only_call(locale, text):
    reading = read(locale, text, recent=lambda: LEDGERS[locale])
    assert not reading.needs_yes
    [call] = reading.calls
    return call


@pytest.mark.parametrize(
    ("locale", "text", "patch"),
    [
        (CL, "no, eran 21 lucas", {"amount": "21000"}),
        (CL, "no eran 18", {"amount": "18000"}),
        (CL, "16.500*", {"amount": "16500"}),
        (CL, "son 5600, no 15000", {"amount": "5600"}),
        (CL, "perdón, eran 14.300 no 15", {"amount": "14300"}),
        (CL, "no, eran 800", {"amount": "800"}),
        (CL, "no, eran 20 dólares", {"amount": "20", "currency": "USD"}),
        (MX, "no, 13", {"amount": "13000"}),
        (MX, "no, eran 12", {"amount": "12"}),
        (US, "it was 16 not 14", {"amount": "16"}),
        (US, "can you change that to 18?", {"amount": "18"}),
        (US, "scratch that, it was 15", {"amount": "15"}),
        (CL, "no fue hoy, fue el domingo", {"date_iso": "2026-03-15"}),
        (US, "that was yesterday", {"date_iso": "2026-03-17"}),
        (CL, "cambia la categoría a entretención", {"category": "entertainment"}),
        (CL, "era en la farmacia", {"category": "health", "description": "farmacia"}),
        (US, "put that under groceries", {"category": "groceries"}),
        (US, "that was income not an expense", {"type": "INCOME"}),
        (CL, "fue con la visa", {"account": "Visa", "account_kind": "card"}),
        (MX, "eran dólares", {"currency": "USD"}),
    ],
)
def test_the_last_entry_is_corrected(locale, text, patch):
    assert only_call(locale, text) == Call("update_last_transaction", {"patch": patch})


@pytest.mark.parametrize(
    ("locale", "text", "patch"),
    [
        (CL, "el uber fue 3.500", {"amount": "3500"}),
        (CL, "eran 3.500 el uber", {"amount": "3500"}),
        (CL, "cambia el uber a 4 lucas", {"amount": "4000"}),
        (CL, "el de 3000 era de ayer", {"date_iso": "2026-03-17"}),
        (US, "move the amazon one to pets", {"category": "pets"}),
    ],
)
def test_a_named_entry_is_corrected(locale, text, patch):
    assert only_call(locale, text) == Call("update_last_transaction", {"patch": patch, "transaction_id": 1})


@pytest.mark.parametrize(
    ("locale", "text"),
    [
        (CL, "el taxi fue 4500"),
        (CL, "no había micro así que uber 4500"),
        (US, "no leftovers so lunch 12"),
        (CL, "otro uber, fueron 4500"),
        (US, "oops also coffee 4"),
        (US, "actually i spent 30 on gas too"),
        (US, "it cost 45 to fix my bike"),
        (US, "lunch yesterday was 12"),
    ],
)
def test_a_new_entry_is_no_correction(locale, text):
    assert only_call(locale, text).name == "register_transaction"


def test_another_days_lunch_is_left_alone():
    mondays = earlier(1, "lunch", 14, currency="USD", day=date(2026, 3, 16))
    assert entry(US, "lunch was 12", recent=lambda: [mondays])["amount"] == "12"


@pytest.mark.parametrize(
    ("locale", "text", "call"),
    [
        (CL, "borra eso", Call("delete_last_transaction")),
        (CL, "me equivoqué, elimina el último gasto", Call("delete_last_transaction")),
        (US, "scratch that", Call("delete_last_transaction")),
        (US, "can you delete the last one?", Call("delete_last_transaction")),
        (CL, "borra el uber", Call("delete_last_transaction", {"transaction_id": 1})),
        (CL, "el uber no iba, bórralo", Call("delete_last_transaction", {"transaction_id": 1})),
        (US, "undo the amazon one", Call("delete_last_transaction", {"transaction_id": 1})),
        (CL, "deshaz eso", Call("undo_last_change")),
        (US, "undo", Call("undo_last_change")),
    ],
)
def test_deleting_and_undoing(locale, text, call):
    assert only_call(locale, text) == call


@pytest.mark.parametrize(
    ("text", "patch"),
    [
        ("42.160", {"amount": "42160"}),
        ("no, eran 7500", {"amount": "7500"}),
        ("en la farmacia", {"category": "health", "description": "farmacia"}),
        ("hola", None),
        ("¿cuánto llevo?", None),
        ("cancelar", None),
    ],
)
def test_an_edited_message_needs_no_marker(text, patch):
    reading = parse_correction(text, context(CL), SUPER)
    expected = patch and (Call("update_last_transaction", {"patch": patch, "transaction_id": SUPER.id}),)
    assert (reading and reading.calls) == expected


@pytest.mark.parametrize("text", ["el uber fue 3.500 y el pan fue 900", "no, eran 900 de pan", "uber fue 3.500"])
def test_a_correction_that_may_be_a_new_entry_is_offered(text):
    assert read(CL, text, recent=lambda: LEDGERS[CL]).needs_yes
