"""A database that is away, or full, is not held against the message that met it."""

import sqlite3
from contextlib import suppress

import psycopg.errors
import pytest
from django.db import Error as DatabaseError
from django.db import connection
from django.db.utils import DatabaseErrorWrapper

from accounts import outages
from bot.models import Conversation, InboundMessage
from bot.pipeline import failures, health, tasks
from tests.people import work
from tests.services import wait_until


def wrapped(driver_error):
    """As Django raises it."""
    backend = type("Backend", (), {"Database": sqlite3 if isinstance(driver_error, sqlite3.Error) else psycopg})
    with pytest.raises(DatabaseError) as caught, DatabaseErrorWrapper(backend()):
        raise driver_error
    return caught.value


def of_sqlite(name):
    error = sqlite3.OperationalError(name)
    error.sqlite_errorname = name
    return error


def failing_with(driver_error):
    def fail(*args, **kwargs):
        raise wrapped(driver_error)

    return fail


@pytest.mark.parametrize(
    ("driver_error", "is_outage", "is_full"),
    [
        (of_sqlite("SQLITE_FULL"), True, True),
        (psycopg.errors.DiskFull(), True, True),
        (of_sqlite("SQLITE_BUSY"), True, False),
        (psycopg.errors.AdminShutdown(), True, False),
        (psycopg.OperationalError("the connection is lost"), True, False),
        (of_sqlite("SQLITE_ERROR"), False, False),
        (psycopg.errors.ProgramLimitExceeded(), False, False),
        (psycopg.errors.IdleInTransactionSessionTimeout(), False, False),
    ],
)
def test_an_outage_is_told_from_a_refused_statement(db, driver_error, is_outage, is_full):
    error = wrapped(driver_error)

    assert bool(outages.behind(error)) == is_outage
    assert outages.refusal(error).details == ({"reason": "disk_full"} if is_full else {})
    assert health.report()["database"] == ("full" if is_full else "ok")


@pytest.mark.parametrize("step", ["bot.pipeline.inbound.next_waiting", "finance.history._log"])
def test_outages_park_nothing(ana, chat, clock, monkeypatch, step):
    chat.writes("uber 4500")
    with monkeypatch.context() as patch:
        patch.setattr(step, failing_with(psycopg.errors.AdminShutdown()))
        for _ in range(4):
            with pytest.raises(DatabaseError):
                tasks.run_turn(chat.conversation_id)
            clock.shift(31)
    work()

    assert (ana.ledger(), InboundMessage.objects.get().failures) == (["-4500 transport"], 0)


def test_a_message_that_meets_them_for_an_hour_is_parked_after_all(chat, clock, monkeypatch):
    chat.writes("uber 4500")
    monkeypatch.setattr("finance.history._log", failing_with(psycopg.errors.CrashShutdown()))
    clock.shift(3600)
    for _ in range(3):
        work()
        clock.shift(4)

    assert chat.replies[0].startswith("No pude procesar")


def test_chat_says_that_a_stored_message_waits_for_room(ana, monkeypatch):
    monkeypatch.setattr("finance.history._log", failing_with(of_sqlite("SQLITE_FULL")))
    monkeypatch.setattr(connection, "close", lambda: None)  # the test's own must stay open

    response = ana.post("/chat", {"message": "uber 4500"})

    assert (response.status_code, response.json()["error"]["details"]) == (503, {"saved": True, "reason": "disk_full"})


@pytest.mark.django_db(transaction=True)
def test_a_lease_that_the_outage_left_held_is_handed_back_after_it(chat, monkeypatch):
    answers, hand_back = [False, False], failures._hand_back
    monkeypatch.setattr(failures, "_hand_back", lambda lease: answers.pop() if answers else hand_back(lease))
    monkeypatch.setattr(failures, "_HAND_BACK_SECONDS", 0.01)
    monkeypatch.setattr("bot.language.parse", failing_with(psycopg.errors.AdminShutdown()))
    chat.writes("uber 4500")

    with suppress(DatabaseError):
        tasks.run_turn(chat.conversation_id)

    wait_until(lambda: Conversation.objects.get().lease_token is None, "the lease is handed back")
