import pytest

from bot.language import Call, Pending
from tests.bot.language.helpers import CL, US, read

OFFER = (Call("register_transaction", {"amount": "8000", "description": "almuerzo", "category": "food"}),)


def answer(locale, first, second, *, expired=False):
    calls = read(locale, first).calls
    expects = "description" if "amount" in calls[0].arguments else "amount"
    return read(locale, second, pending=Pending(calls, expects, expired))


@pytest.mark.parametrize(
    ("locale", "first", "second", "expected"),
    [
        (CL, "pagué el agua", "18.200", {"amount": "18200", "description": "agua"}),
        (CL, "pagué el agua", "no sé, como 15 lucas", {"amount": "15000"}),
        (CL, "pagué el agua", "el agua salió 15 lucas, fue ayer", {"amount": "15000", "posted_at": "2026-03-17"}),
        (CL, "compré 2 poleras", "9.990 cada una", {"amount": "19980"}),
        (CL, "me pagaron", "900 lucas", {"amount": "900000", "type": "INCOME"}),
        (US, "bought shoes on monday", "they were 80", {"amount": "80", "posted_at": "2026-03-16"}),
        (US, "bought shoes", "80 on the visa", {"description": "shoes", "account": "Visa"}),
        (CL, "gasté 5 lucas", "un regalo para mi hermana", {"amount": "5000", "category": "gifts"}),
        (US, "45", "it was for a haircut", {"description": "haircut", "category": "personal_care"}),
        (US, "45", "doohickey", {"description": "doohickey", "category": "other"}),
        (US, "900", "paycheck", {"type": "INCOME", "category": "salary"}),
    ],
)
def test_an_answer_completes_the_entry(locale, first, second, expected):
    reading = answer(locale, first, second)
    [call] = reading.calls
    assert expected.items() <= call.arguments.items()
    assert reading.answers_pending
    assert not reading.needs_yes


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("pagué el agua", "uber 3000"),
        ("pagué el agua", "3000 de pan"),
        ("pagué el agua", "mañana pago 20 lucas"),
        ("gasté 5 lucas", "pan 900"),
        ("gasté 5 lucas", "¿cuánto llevo?"),
        ("gasté 5 lucas", "gracias"),
    ],
)
def test_another_message_stands_on_its_own(first, second):
    assert answer(CL, first, second) == read(CL, second)


@pytest.mark.parametrize("text", ["cancelar", "nada, olvídalo", "no", "mejor no", "bórralo", "nvm", "forget it"])
def test_the_question_can_be_dropped(text):
    assert answer(CL, "pagué el agua", text).calls == ()


def test_a_late_answer_is_offered_back():
    reading = answer(CL, "pagué el agua", "18.200", expired=True)
    assert reading.needs_yes
    assert reading.calls[0].arguments["amount"] == "18200"


@pytest.mark.parametrize("expired", [False, True])
@pytest.mark.parametrize("text", ["sí", "dale", "ya po", "sí, anótalo", "yep", "ok", "👍"])
def test_a_yes_accepts_the_offer(text, expired):
    reading = read(CL, text, pending=Pending(OFFER, "yes", expired))
    assert (reading.calls, reading.answers_pending, reading.needs_yes) == (OFFER, True, expired)


@pytest.mark.parametrize("text", ["no", "nope", "ya no", "eso no", "no gracias"])
def test_a_no_drops_the_offer(text):
    assert read(CL, text, pending=Pending(OFFER, "yes")).calls == ()


@pytest.mark.parametrize(
    ("text", "change"), [("no, eran 9 lucas", {"amount": "9000"}), ("sí pero fue ayer", {"posted_at": "2026-03-17"})]
)
def test_a_correction_amends_the_offer_and_not_the_ledger(text, change):
    reading = read(CL, text, pending=Pending(OFFER, "yes"))
    assert reading.calls == (Call("register_transaction", {**OFFER[0].arguments, **change}),)
    assert reading.answers_pending
