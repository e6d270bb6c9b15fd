"""A seeded share of what `fuzz.py` does at length, and each kind of fault that it found."""

import sys
from dataclasses import replace
from datetime import date

import pytest

from bot.language import Call, Pending, parse
from bot.language.tokens import clean, spelling
from bot.models import InboundMessage, InboundStatus
from finance import invariants
from tests.bot.language import nonsense, properties
from tests.bot.language.helpers import CL, MX, US, calls, context, read
from tests.bot.language.nonsense import Dice, seeded_bytes
from tests.factories import UserFactory
from tests.household import furnish
from tests.people import Person


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


@pytest.mark.parametrize("seeds", [range(150), long(range(150, 4000))], ids=["few", "many"])
def test_every_reading_has_the_properties(seeds):
    for seed in seeds:
        properties.check_conversation(Dice(seeded_bytes(seed)))


@pytest.mark.parametrize(
    ("locale", "seeds"),
    [(CL, range(12)), long(CL, range(12, 400)), long(MX, range(400, 800)), long(US, range(800, 1200))],
    ids=["few", CL, MX, US],
)
def test_every_turn_is_answered(db, clock, settings, locale, seeds):
    settings.RATE_LIMITS = False
    person = Person(UserFactory(locale=locale))
    if len(seeds) > 100:
        furnish(person)

    for dice in map(Dice, map(seeded_bytes, seeds)):
        text = clean(nonsense.message(dice)).strip() or "?"
        assert person.says(text).strip(), text
        if person.last["buttons"] and dice.below(2):
            assert person.presses(person.last["buttons"][0]["label"]).strip(), text

    assert list(InboundMessage.objects.exclude(status=InboundStatus.DONE).values_list("text")) == []
    assert invariants.faults(person.book) == []


def calls_made(text):
    """A measure of work that, unlike time, is the same on every machine."""
    count = 0

    def count_one(*_):
        nonlocal count
        count += 1

    read(CL, text[:40])
    sys.setprofile(count_one)
    try:
        read(CL, text)
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.parametrize(
    ("opening", "unit", "ending"),
    [
        ("compra por $4.500 en", "a ", ""),
        long("gasté", "de ", "4500"),
        long("recuérdame", "cada ", "pagar"),
        long("remind me", "at ", "noon"),
    ],
)
def test_twice_the_words_take_about_twice_the_work(opening, unit, ending):
    shorter, longer = (calls_made(nonsense.filled(opening, unit, ending, len(unit) * words)) for words in (300, 600))
    assert longer < 2.3 * shorter


@pytest.mark.parametrize("today", [date.min, date.max])
@pytest.mark.parametrize("text", ["pan 900 el lunes", "cuánto gasté los últimos 400 años", "meta de 900 en 400 años"])
def test_a_wild_clock_still_has_a_reading(today, text):
    assert properties.check(text, replace(context(CL), today=today)).calls


@pytest.mark.parametrize("day", ["1/1/7999", "1/1/999", "9999-12-31"])
def test_a_year_that_the_ledger_lacks_is_no_date(day):
    assert read(CL, f"pan 900 el {day}").needs_yes
    assert properties.check(f"cuánto gasté del 1/1/2026 al {day}", context(CL)).calls


@pytest.mark.parametrize(
    ("arguments", "before"),
    [
        ({"date_from": "2026-03-11"}, {"date_from": "2026-03-03", "date_to": "2026-03-10"}),
        (
            {"date_from": "2026-03-11T10:00", "date_to": "2026-03-11"},
            {"date_from": "2026-03-10", "date_to": "2026-03-10"},
        ),
        ({"date_from": "0001-01-01", "date_to": "2026-03-11"}, {"period": "last_month"}),
        ({"month": "March"}, {"period": "last_month"}),
    ],
)
def test_a_follow_up_takes_whatever_the_last_call_held(arguments, before):
    assert calls(CL, "¿y el anterior?", previous=Call("get_totals", arguments)) == [("get_totals", before)]


def test_a_follow_up_that_changes_tool_keeps_only_what_the_new_one_takes():
    previous = Call("get_instalments", {"description": "Pantalla"})
    assert calls(CL, "¿y ayer?", previous=previous) == [("get_totals", {"period": "yesterday"})]


def test_a_question_with_a_null_description_can_be_cancelled():
    asked = Pending((Call("register_transaction", {"description": None}),), "amount")
    assert read(CL, "cancela", pending=asked).calls == ()


def test_an_amount_past_decimals_precision_reaches_the_tool_that_refuses_it():
    [call] = parse(f"pan {'1' * 24} mil millones", context(CL)).calls
    assert len(call.arguments["amount"]) == 33


def test_unread_digits_leave_no_thousand_behind():
    assert "amount" not in read(CL, "gasté 1,2,3,4 mil en pan").calls[0].arguments


def test_no_word_is_spelt_as_nothing():
    assert all(word.strip() for word in spelling("\uff9e \u037a pan"))
