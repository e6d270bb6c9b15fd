import pytest

from bot.language import Call
from tests.bot.language.helpers import CL, MX, US, earlier, read, writes

PLANS_AND_WISHES = [
    (CL, "tengo que pagar 40 lucas de luz"),
    (CL, "voy a pagar 20 lucas de luz y 30 lucas de agua"),
    (CL, "pan 2000 el 5 de marzo de 2030"),
    (MX, "si compro la moto serían 35 mil"),
    (US, "thinking about a 600 couch"),
    (US, "need new tires, like 600"),
]
NEGATIONS = [
    (CL, "casi me compro unas zapatillas de 80 lucas"),
    (CL, "llegó la cuenta de la luz, 45 lucas, todavía no la pago"),
    (MX, "no gasté 200 en tacos"),
    (US, "glad i didn't buy that 90 dollar hoodie"),
]
PRICES_AND_QUESTIONS = [
    (CL, "la bencina está a 1.350"),
    (US, "tickets are 120 each"),
]
OTHER_PEOPLE = [(CL, "mi polola pago la cena, 45 lucas"), (MX, "Lupe pagó 500 de luz"), (US, "she spent 200 at target")]


@pytest.mark.parametrize(("locale", "text"), PLANS_AND_WISHES + NEGATIONS + PRICES_AND_QUESTIONS + OTHER_PEOPLE)
def test_nothing_was_spent(locale, text):
    assert read(locale, text).calls == (Call("unknown", {"reason": "nothing_spent"}),)


@pytest.mark.parametrize(("locale", "text"), [(CL, "invertí 200 lucas en un fondo mutuo"), (US, "put 500 in my 401k")])
def test_investments_are_not_kept(locale, text):
    assert read(locale, text).calls == (Call("unknown", {"reason": "not_supported"}),)


@pytest.mark.parametrize(
    ("locale", "text"),
    [
        (CL, "nos juntamos a las 8"),
        (CL, "el bus 405 viene atrasado"),
        (CL, "me regalaron unas zapatillas de 50 lucas"),
        (CL, "pagar la luz 30 lucas"),
        (CL, "el viernes pago 450 lucas de dividendo"),
        (CL, "mi sueldo es de 800 lucas"),
        (MX, "a mi primo le costó 3 mil la reparación"),
        (CL, "no tengo 5000"),
        (CL, "no lo borres"),
        (MX, "tengo 35 años"),
        (US, "meet at 5"),
        (US, "ran 5 miles today"),
        (US, "dave spent 50 on beer"),
        (US, "they charged me 20 twice"),
        (US, "it was 90 degrees today"),
        (US, "that was expensive"),
        (US, "don't delete that"),
        (US, "how do I undo?"),
        (US, "delete everything"),
        (US, "remove the parking"),
        (US, ""),
        (US, "room 402"),
        (US, "should I spend 40 on shoes?"),
        (US, "got a 91 on my midterm"),
        (CL, "ojalá tuviera 5 palos en el banco"),
        (CL, "mi hermano tiene un presupuesto de 300 lucas"),
        (CL, "mañana saco 40 lucas del cajero"),
        (CL, "no le presté las 20 lucas"),
        (MX, "mi primo debe 5 mil"),
        (MX, "tengo que pagar 3 mil de la tarjeta"),
        (US, "should i move 500 to savings?"),
        (US, "transfer 500 from checking to savings"),
        (US, "my credit limit is 5000"),
        (US, "my sister lent tom 50"),
        (US, "saved 20 on shoes"),
    ],
)
def test_a_near_miss_changes_nothing(locale, text):
    assert not writes(read(locale, text, recent=lambda: [earlier(1, "almuerzo", 6500)]))


@pytest.mark.parametrize(
    ("locale", "text", "call"),
    [
        (CL, "¿cuánto llevo gastado?", Call("ask_balance")),
        (CL, "ayuda", Call("ask_app_info")),
        (US, "what can you do?", Call("ask_app_info")),
        (CL, "holaaa", Call("greeting", {"kind": "hello"})),
        (MX, "mil gracias", Call("greeting", {"kind": "thanks"})),
        (US, "see you tomorrow", Call("greeting", {"kind": "bye"})),
        (US, "colourless ideas sleep", Call("unknown", {"reason": "not_understood"})),
    ],
)
def test_talk(locale, text, call):
    assert read(locale, text).calls == (call,)
