import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inbox.redaction import Redactor


@pytest.mark.parametrize(
    ("text", "redacted"),
    [
        ("escríbele a a.soto+x@correo.cl.", "escríbele a [email]."),
        ("mi fono es +56 9 8765 4321, gasté 5000", "mi fono es [phone], gasté 5000"),
        ("+5215512345678 o 55 1234 5678 o 9 8765 4321", "[phone] o [phone] o [phone]"),
        ("call (212) 555-0199, 212-555-0199 or 212 555 0199", "call [phone], [phone] or [phone]"),
        ("cel 87654321 y 987654321", "cel [phone] y [number]"),
        ("12.345.678-5, 7654321-k y rut 12345678", "[id], [id] y rut [id]"),
        ("RFC GOMJ850312AB1, CURP GOMJ850312HDFRRN09", "RFC [id], CURP [id]"),
        ("ssn 123-45-6789", "ssn [id]"),
        ("4111 1111 1111 1111, 4111-1111-1111-1111, 4111111111111111", "[card], [card], [card]"),
        ("visa terminada en 4821 por $5.000, ****4821", "visa terminada en [card] por $5.000, ****[card]"),
        ("clabe 002010077777777771 y cuenta 1234567", "clabe [account] y cuenta [account]"),
        ("00-123-45678-09 o ES91 2100 0418 4502 0005 1332", "[account] o [account]"),
        ("abre https://tally.example/connect/1a2b3c4d.", "abre [link]."),
        ("almuerzo con camila rojas y Pedro, pagó Camila", "almuerzo con [name] y [name 2], pagó [name]"),
        ("me llamo Yamilet Quispe", "me llamo [name]"),
        ("le presté 5000 a Wenceslao", "le presté 5000 a [name]"),
        ("Oluwaseun owes me 20", "[name] owes me 20"),
        ("cena con Luz", "cena con [name]"),
        ("Hola, Eréndira. ERENDIRA ñancupil", "Hola, [name]. [name]"),
    ],
)
def test_personal_details_are_replaced(text, redacted):
    assert Redactor(["Eréndira de Ñancupil"]).text(text) == redacted


@pytest.mark.parametrize(
    "text",
    [
        "gasté $1.250.000 el 2026-03-18 a las 14:30, y 15990 el 18-03-2026",
        "tengo 150000000 en la cuenta, y en la cuenta rut 1250000",
        "uber 4500 3200 1500 2000",
        "pan 12 4500 3200",
        "me pagaron +1500000",
        "Luz 31.200, y la cuenta de la luz",
        "¿Cuánto me debe? Who owes me?",
        "santa isabel 12.990",
        "I will pay the bill of 12,345,678.90",
    ],
)
def test_amounts_dates_and_things_stay(text):
    assert Redactor().text(text) == text


@settings(max_examples=60)
@given(st.integers(1, 99_999_999), st.sampled_from(["{}", "${}", "{:,}", "${:,}.50"]), st.booleans())
def test_any_amount_of_an_entry_stays(amount, form, is_chilean):
    written = form.format(amount).translate(str.maketrans(",.", ".,") if is_chilean else {})

    assert Redactor().text(f"gasté {written} en pan") == f"gasté {written} en pan"


@settings(max_examples=60)
@given(st.text("Ana @+-.1590x\n_é", max_size=40))
def test_any_text_can_be_redacted(text):
    assert " Ana " not in Redactor(stand_ins=True).text(text)


def test_a_detail_that_was_taken_for_an_amount_is_replaced_there_too():
    redactor = Redactor()
    redactor.text("mi rut es 12.345.678-5")

    echo = {"reply": "Anoté $12.345.678 y $5.000", "amount": "12345678", "amount_minor": 12345678}
    assert redactor.data(echo) == {"reply": "Anoté $[number] y $5.000", "amount": "[number]", "amount_minor": None}


def test_a_name_that_is_also_one_of_tallys_words_breaks_no_field():
    data = {"role": "user", "timezone": "America/Santiago", "name": "get_price", "arguments": {"category": "other"}}

    assert Redactor(["Santiago Price", "Test User", "Other People"]).data(data) == data


def test_stand_ins_keep_a_details_shape():
    redacted = Redactor(stand_ins=True).text("Pedro, 12.345.678-K, +56 9 8765 4321")

    assert redacted == "Fulano, 55.555.555-X, +55 5 5555 5555"


def test_the_people_in_a_tools_data_are_known_by_name():
    redactor, data = Redactor(), {"person": {"name": "Kiko"}, "amount": "123456789", "description": "para kiko"}
    redactor.add_names_in(data)

    assert redactor.data(data) == {"person": {"name": "[name]"}, "amount": "123456789", "description": "para [name]"}
