from decimal import Decimal

import pytest

from tests.bot.language.helpers import CL, MX, US, entry, read

SEPARATORS = [
    (CL, "dentista 1.250.000", "1250000"),
    (CL, "almuerzo $ 6.500.-", "6500"),
    (CL, "almuerzo 6,500", "6500"),
    (CL, "farmacia 15 000", "15000"),
    (CL, "uber4500", "4500"),
    (MX, "tacos 85,50", "85.50"),
    (MX, "despensa 1.845,30", "1845.30"),
    (US, "$1,200.50 rent", "1200.50"),
    (US, "gum .99", "0.99"),
    (US, "lunch - 14", "14"),
]
WORDS_AND_SLANG = [
    (CL, "farmacia 12mil", "12000"),
    (CL, "1.5 palos el pie de la moto", "1500000"),
    (CL, "1,250 millones la moto", "1250000"),
    (CL, "media luca un pan", "500"),
    (CL, "luca y media el pasaje", "1500"),
    (CL, "dos lucas quinientos un jugo", "2500"),
    (CL, "un palo doscientos el arriendo", "1200000"),
    (CL, "5 lucas dos cafés", "5000"),
    (CL, "once mil la once", "11000"),
    (MX, "dos mil trescientos cincuenta y cinco de la luz", "2355"),
    (MX, "veintidos pesos el camión", "22"),
    (MX, "2 mil 500 la llanta", "2500"),
    (MX, "un tostón de tortillas", "50"),
    (MX, "chicles 20 pesos con 50 centavos", "20.5"),
    (US, "spent forty-two dollars on gas", "42"),
    (US, "two hundred and five for tires", "205"),
    (US, "twelve fifty for lunch", "12.5"),
    (US, "half a grand on a couch", "500"),
    (US, "2.5k tuition", "2500"),
    (US, "gum 80 cents", "0.8"),
]
OTHER_NUMBERS = [
    (CL, "3 kilos de palta 12.000", "12000"),
    (CL, "bencina de 97 en la shell 41.000", "41000"),
    (CL, "botas talla 38 45.990", "45990"),
    (CL, "taxi a las 11 6500", "6500"),
    (CL, "Compra por $8.990 en UNIMARC con tu tarjeta terminada en 4321", "8990"),
    (CL, f"luz 32.000 {'7' * 30}", "32000"),
    (MX, "3 tacos al pastor 60", "60"),
    (MX, "85 tacos", "85"),
    (US, "12-pack of beer 18.99", "18.99"),
    (US, "iphone 15 case 25", "25"),
    (US, "7 eleven 6.40", "6.40"),
    (US, "paid 60 for a 2 hour massage", "60"),
    (US, "ps5 controller 70", "70"),
]
ARITHMETIC = [
    (CL, "empanadas 4 x 2500", "10000"),
    (CL, "empanadas 2500 x 4", "10000"),
    (CL, "lavadora en 3 cuotas de 90 lucas", "270000"),
    (CL, "lavadora 270.000 en 3 cuotas", "270000"),
    (CL, "cena a medias, 35.001", "17501"),
    (MX, "2 boletos del cine a 85 cada uno", "170"),
    (US, "3 coffees at 4.50 each", "13.50"),
    (US, "my half of the 90 dinner", "45"),
    (US, "dinner was 90, my half was 45", "45"),
    (US, "pizza 60 split 4 ways, log my share", "15"),
]
FOR_THE_TOOL_TO_REFUSE = [(CL, "pan 0", "0"), (US, "lunch -$12", "-12"), (MX, "renta 900 millones", "900000000")]


@pytest.mark.parametrize(
    ("locale", "text", "amount"), SEPARATORS + WORDS_AND_SLANG + OTHER_NUMBERS + ARITHMETIC + FOR_THE_TOOL_TO_REFUSE
)
def test_the_amount_is_read(locale, text, amount):
    assert Decimal(entry(locale, text)["amount"]) == Decimal(amount)


@pytest.mark.parametrize(
    ("locale", "text", "amount", "currency"),
    [
        (CL, "arriendo 11,5 UF", "11.5", "CLF"),
        (CL, "arriendo 11,255 UF", "11.255", "CLF"),
        (CL, "me cobraron US$ 9,99 de icloud", "9.99", "USD"),
        (CL, "pan 900 pesos", "900", "CLP"),
        (CL, "pan $900", "900", None),
        (MX, "hotel 80€", "80", "EUR"),
        (MX, "libro $20 usd", "20", "USD"),
        (US, "tacos 200 pesos", "200", "MXN"),
        (US, "£4.20 coffee", "4.20", "GBP"),
    ],
)
def test_a_currency_is_given_only_when_stated(locale, text, amount, currency):
    arguments = entry(locale, text)
    assert (arguments["amount"], arguments.get("currency")) == (amount, currency)


@pytest.mark.parametrize(
    ("locale", "text", "amount"),
    [
        (CL, "almuerzo 8", "8000"),
        (CL, "3 empanadas de 2500", "7500"),
        (US, "split a pizza, 30", "15"),
    ],
)
def test_a_likely_amount_is_offered(locale, text, amount):
    reading = read(locale, text)
    assert reading.needs_yes
    assert [call.arguments["amount"] for call in reading.calls] == [amount]
