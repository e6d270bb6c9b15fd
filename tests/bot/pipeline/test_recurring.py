from datetime import UTC, datetime

import pytest

from bot.pipeline import tasks
from finance.models import Recurring
from tests.people import work


@pytest.fixture
def on_the_20th(ana, clock):
    """Sets up the rent, and gives a function that runs the scheduler and the workers at an hour in Santiago."""
    ana.calls("set_recurring", description="Arriendo", amount_minor=400_000, day_of_month=20)

    def tick(hour, minute=0, month=3):
        clock.move_to(datetime(2026, month, 20, hour + (3 if month == 3 else 4), minute, tzinfo=UTC))
        ana.signs_in()
        for _ in range(3):
            tasks.queue_recurring()
        work()

    return tick


def test_tally_asks_once_from_nine_in_the_last_used_chat_and_on_the_web(ana, chat, on_the_20th):
    chat.says("hola")
    on_the_20th(8)
    assert len(chat.replies) == 1

    on_the_20th(9)
    Recurring.objects.update(next_reminder="2026-03-20")  # as if the scheduler had died before noting it
    on_the_20th(9, 1)
    assert chat.replies[1:] == ["¿Pagaste Arriendo ($400.000)? Tocaba hoy."]
    (on_the_web,) = ana.client.get("/chat/history").json()["results"]

    assert "Anoté $400.000" in chat.says("sí")
    assert ana.presses("Sí, anótalo", on_the_web) == "Esa fecha ya estaba resuelta."
    assert ana.ledger() == ["-400000 housing"]


def test_its_buttons_still_work_days_later(ana, chat, on_the_20th, clock):
    chat.says("hola")
    on_the_20th(9)
    clock.shift(3 * 86400)

    assert chat.presses("Sí, anótalo").startswith("Anoté $400.000 en Vivienda (Arriendo), el 20 de marzo.")


def test_one_already_typed_is_not_asked_about(ana, chat, on_the_20th):
    chat.says("arriendo 400 lucas")
    on_the_20th(9)

    assert len(chat.replies) == 1


def test_if_told_to_it_records_each_date_once_even_after_downtime(ana, on_the_20th):
    ana.calls("set_recurring", description="arriendo", auto_record=True)
    on_the_20th(10, month=5)

    assert [(each["date"], each["source"]) for each in ana.entries()] == [
        (f"2026-0{month}-20", "recurring") for month in (3, 4, 5)
    ]


def test_typing_one_that_was_recorded_by_itself_replaces_it(ana, on_the_20th):
    ana.calls("set_recurring", description="arriendo", auto_record=True)
    on_the_20th(9)

    assert "Reemplaza" in ana.says("pagué el arriendo 410 lucas")
    assert ana.ledger() == ["-410000 housing"]


def test_a_rule_dated_long_ago_does_not_record_the_past(ana):
    ana.on("2025-01-01").calls(
        "set_recurring", description="Gimnasio", amount_minor=1, day_of_month=2, auto_record=True
    )
    tasks.queue_recurring()
    work()

    assert ana.ledger() == []
