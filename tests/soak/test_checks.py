"""The soak is worth only what its checks can find."""

from datetime import date

import pytest

from tests.factories import UserFactory
from tests.people import Person
from tests.soak import checks, faults, phrases, script
from tests.soak.ledger import Entry, Ledger

TODAY = date(2026, 3, 1)


@pytest.fixture
def person():
    return script.people(1, 300, TODAY)[0]


@pytest.fixture
def replies(person):
    return [
        " ".join([f"Reply {number}", message.mark, *(f"${amount}" for amount in message.shows)])
        for number, message in enumerate(checks.awaiting_a_reply(person))
    ]


def test_the_model_ledger_corrects_undoes_and_sums():
    ledger = Ledger()
    ledger.record(Entry("EXPENSE", 900, "2026-02-28", "food"), Entry("INCOME", 5000, "2026-03-01", "salary"))
    ledger.record(Entry("REFUND", 100, "2026-03-01", "food"), Entry("EXPENSE", 400, "2026-03-01", "food"))

    assert (ledger.correct(700), ledger.spent_in("2026-03")) == ({700}, 600)
    assert (ledger.undo(), ledger.spent_in("2026-03")) == ({400}, 300)


def test_a_doubled_a_lost_a_wrong_and_a_misplaced_entry_are_found(person):
    first, second, *rest = person.ledger.entries
    wrong = first._replace(amount_minor=1)

    def complaints(*entries):
        return list(checks.of_the_ledger(person, [*entries, *rest]))

    assert complaints(first, second) == []
    assert complaints(first, first, second) == [f"doubled: {first}"]
    assert complaints(second) == [f"lost: {first}"]
    assert complaints(wrong, second) == [f"unexpected: {wrong}", f"lost: {first}"]
    assert complaints(second, first) == ["the entries were recorded out of order"]


def test_a_reply_may_repeat_at_once_or_late(person, replies):
    assert not list(checks.of_the_replies(person, [replies[0], *replies, replies[2]]))


def test_any_missing_reply_is_found(person, replies):
    for place in range(len(replies)):
        assert list(checks.of_the_replies(person, replies[:place] + replies[place + 1 :]))


def test_a_reply_that_is_early_or_is_to_nothing_is_found(person, replies):
    assert list(checks.of_the_replies(person, [replies[1], replies[0], *replies[2:]]))
    assert list(checks.of_the_replies(person, [*replies, "Something else"]))


def test_amounts_are_read_by_the_locale():
    assert phrases.amounts_in("Anoté $4.500. Llevas -$1.204.500.", "es-CL") == {4500, 1_204_500}
    assert phrases.amounts_in("Recorded $45.50, and $1,200 so far.", "en-US") == {4550, 120_000}


def test_a_seed_gives_one_script_with_every_kind_of_message_and_fault():
    first, again, other = ([each.messages for each in script.people(seed, 300, TODAY)] for seed in (1, 1, 2))
    rounds = faults.schedule(1, 300, is_production=True)

    assert first == again != other
    assert len({message.kind for messages in first for message in messages}) == 16
    assert len({fault for each in rounds for fault in (each.blow, each.weather)}) == 12


@pytest.mark.parametrize("locale", phrases.LOCALES)
def test_with_no_model_the_parser_offers_the_entry_that_the_model_would_write(db, locale):
    writer = Person(UserFactory(locale=locale))
    writer.says(phrases.text("for the model", locale, 5001))
    assert writer.last["awaiting_input"]

    writer.says(phrases.text("yes", locale))
    assert writer.ledger() == [f"-{phrases.major(5001, locale)} other"]
