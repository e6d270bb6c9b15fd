"""Order, leases, the one commit, parking and maintenance."""

import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from django.db import OperationalError, connection, connections
from django.test.utils import CaptureQueriesContext

from bot import language
from bot.models import Conversation, InboundMessage, ToolRun
from bot.pipeline import failures, inbound, leases, tasks, turns
from bot.pipeline.background import Background
from finance.models import Book
from inbox.models import ChatMessage, Trace
from tests.people import Person, work
from tests.services import wait_until


@pytest.fixture
def while_reading(monkeypatch):
    """Run something in the middle of the next turn, after it has taken its lease."""

    def arrange(interruption):
        parse = language.parse

        def interrupted(*arguments):
            monkeypatch.setattr(language, "parse", parse)
            interruption()
            return parse(*arguments)

        monkeypatch.setattr(language, "parse", interrupted)

    return arrange


def break_function(monkeypatch, target):
    def fail(*args, **kwargs):
        raise RuntimeError("broken on purpose")

    monkeypatch.setattr(target, fail)


def exhaust_tries(clock):
    for _ in range(3):
        work()
        clock.shift(4)


@pytest.mark.django_db(transaction=True)
def test_a_plain_entry_takes_at_most_25_statements_from_webhook_to_sent_reply(ana, chat):
    chat.says("pan 1200")

    with CaptureQueriesContext(connection) as queries:
        chat.writes("gasté 15 lucas en el super")
        tasks.run_turn(chat.conversation_id)

    # BEGIN, COMMIT and savepoints are counted too.
    assert len(queries) <= 25, "\n".join(query["sql"][:150] for query in queries)
    assert "$16.200" in chat.replies[-1]


@pytest.mark.django_db(transaction=True)
def test_nor_does_it_in_a_book_with_budgets_rules_and_recurring_entries(ana, chat):
    chat.says("pan 1200")
    ana.calls("set_budget", amount_minor=400_000, rollover=True)
    ana.calls("set_budget_cap", variable_cap_minor=300_000, effective_month="2026-01")
    ana.calls("set_rule", merchant="kiosco", category="food")
    ana.calls("set_recurring", description="arriendo", amount_minor=400_000, day_of_month=5)

    with CaptureQueriesContext(connection) as queries:
        chat.writes("gasté 15 lucas en el super")
        tasks.run_turn(chat.conversation_id)

    statements = [
        each["sql"] for each in queries if not each["sql"].startswith(("BEGIN", "COMMIT", "SAVEPOINT", "RELEASE"))
    ]
    assert len(statements) <= 25, "\n".join(sql[:150] for sql in statements)
    assert "Te quedan $283.800" in chat.replies[-1]


@pytest.mark.django_db(transaction=True)
def test_no_transaction_or_pooled_connection_is_held_during_a_network_call(ana, chat, telegram):
    ours, held = connections["default"], []
    for method in ("sendChatAction", "sendMessage", "getMe"):
        telegram.hooks[method] = lambda _: held.append(
            ours.in_atomic_block or bool(getattr(ours, "pool", 0) and ours.connection)
        )
    chat.says("uber 4500")
    ana.post("/auth/create-link-token", {"channel": "telegram"})

    assert held == [False] * 3


class TestLeases:
    def test_a_task_runs_one_turn_and_messages_keep_their_order(self, ana, chat):
        for text in ("uber 4500", "no, eran 5000", "pan 1200"):
            chat.writes(text)

        tasks.run_turn(chat.conversation_id)
        assert ana.ledger() == ["-4500 transport"]
        work()
        assert ana.ledger() == ["-5000 transport", "-1200 groceries"]

    def test_a_second_worker_is_kept_out_and_nobody_is_told_busy(self, ana, chat, while_reading):
        chat.writes("uber 4500")
        chat.writes("pan 1200")
        entered = []
        while_reading(lambda: entered.append(turns.take_turn(chat.conversation_id)))
        work()

        assert entered == [False]
        assert [reply.partition(" en ")[0] for reply in chat.replies] == ["Anoté $4.500", "Ya. Anoté $1.200"]

    def test_a_worker_that_stalls_past_its_lease_commits_nothing(self, ana, chat, clock, while_reading):
        chat.writes("uber 4500")
        while_reading(lambda: (clock.shift(31), turns.take_turn(chat.conversation_id)))
        work()

        assert ana.ledger() == ["-4500 transport"]
        assert len(chat.replies) == Trace.objects.count() == 1

    def test_nor_does_one_that_stalls_inside_its_commit_with_nobody_waiting(self, ana, chat, clock, monkeypatch):
        chat.writes("uber 4500")
        with monkeypatch.context() as patch:
            patch.setattr("bot.tools.executor.log", lambda *_: clock.shift(31))
            work()
        assert (ana.book.entries.count(), chat.replies, ChatMessage.objects.count()) == (0, [], 0)

        work()
        assert ana.ledger() == ["-4500 transport"]

    def test_a_replaced_token_fails_the_commit_whatever_the_clock_says(self, ana, chat, while_reading):
        chat.writes("uber 4500")
        while_reading(lambda: Conversation.objects.update(lease_token="0" * 32))
        work()

        assert ana.ledger() == []

    def test_a_lease_can_be_renewed(self, db, clock):
        lease = leases.acquire("web:1")
        clock.shift(20)
        lease.renew()
        clock.shift(20)

        assert leases.acquire("web:1") is None

    def test_the_sweep_finds_a_dead_workers_message_once_its_lease_runs_out(self, chat, clock):
        chat.writes("uber 4500")
        leases.acquire(chat.conversation_id)
        clock.shift(20)
        assert inbound.stranded_conversations() == []
        clock.shift(11)
        assert inbound.stranded_conversations() == [chat.conversation_id]


class TestFailures:
    @pytest.mark.parametrize("step", ["bot.language.parse", "finance.history._log", "bot.pipeline.outbox.add"])
    def test_a_failure_anywhere_leaves_nothing_and_the_retry_records_once(self, ana, chat, clock, monkeypatch, step):
        chat.writes("uber 4500")
        chat.writes("no, eran 5000")
        with monkeypatch.context() as patch:
            break_function(patch, step)
            work()
        assert (ana.ledger(), chat.replies, ChatMessage.objects.count()) == ([], [], 0)

        clock.shift(2)
        work()
        assert ana.ledger() == ["-5000 transport"]

    def test_after_three_tries_it_is_parked_the_sender_is_told_and_the_chat_moves_on(
        self, ana, chat, clock, monkeypatch
    ):
        chat.writes("uber 4500")
        chat.writes("hola")
        break_function(monkeypatch, "finance.history._log")
        exhaust_tries(clock)

        assert chat.replies[0].startswith("No pude procesar “uber 4500”")
        assert chat.replies[1].startswith("¡Hola, Ana!")
        assert "broken on purpose" in InboundMessage.objects.get(status="parked").error
        assert ToolRun.objects.filter(error_code="EXECUTION_ERROR").count() == 3
        assert ana.ledger() == []

    def test_a_message_that_kills_its_workers_is_parked_too(self, ana, chat, clock, while_reading):
        def die():
            raise SystemExit

        chat.writes("uber 4500")
        for _ in range(3):
            while_reading(die)
            with pytest.raises(SystemExit):
                work()
            clock.shift(31)

        assert chat.answer().startswith("No pude procesar")

    def test_a_broken_transcript_does_not_stop_the_parking(self, chat, clock, monkeypatch):
        chat.writes("uber 4500")
        break_function(monkeypatch, "inbox.transcripts.append")
        exhaust_tries(clock)

        assert chat.replies[0].startswith("No pude procesar")

    def park(self, chat, clock, monkeypatch, text):
        chat.writes(text)
        with monkeypatch.context() as patch:
            break_function(patch, "bot.language.parse")
            exhaust_tries(clock)
        return InboundMessage.objects.get(status="parked")

    def test_a_retried_correction_asks_before_it_changes_what_is_now_last(self, ana, chat, clock, monkeypatch):
        chat.says("uber 5000")
        parked = self.park(chat, clock, monkeypatch, "no, eran 6000")
        chat.says("pan 900")
        failures.unpark(parked)

        assert chat.answer().startswith("¿Corrijo $900 en Supermercado (pan)?")
        assert ana.ledger() == ["-5000 transport", "-900 groceries"]

    def test_the_correction_of_a_parked_entry_asks_before_it_changes_an_older_one(self, ana, chat, clock, monkeypatch):
        chat.says("uber 5000")
        self.park(chat, clock, monkeypatch, "farmacia 3000")

        assert chat.says("no, eran 3500").startswith("¿Corrijo $5.000 en Transporte")
        assert ana.ledger() == ["-5000 transport"]

    def test_when_the_database_fails_under_a_stored_message_the_sender_is_not_told_to_repeat_it(self, ana, monkeypatch):
        def fail(conversation_id):
            raise OperationalError

        monkeypatch.setattr(turns, "take_turn", fail)
        monkeypatch.setattr("bot.pipeline.converse.connection", Mock())  # the test's own must stay open
        response = ana.post("/chat", {"message": "uber 4500"})

        assert (response.status_code, response.json()["error"]["details"]) == (503, {"saved": True})

    def test_a_parked_message_that_was_edited_since_is_not_recorded_again(self, ana, chat, clock, monkeypatch):
        chat.writes("uber 4500")
        with monkeypatch.context() as patch:
            break_function(patch, "bot.language.parse")
            exhaust_tries(clock)
        chat.edits(chat.update, "uber 5400")

        assert not failures.unpark(InboundMessage.objects.get(status="parked"))
        work()
        assert ana.ledger() == ["-5400 transport"]


class TestMaintenance:
    def test_messages_get_one_notice_and_are_handled_afterwards_in_order(self, ana, chat, clock, settings):
        settings.DISABLE_AI = True
        assert "mantenimiento" in chat.says("pagué la luz")
        assert "mantenimiento" in chat.says("32.500")
        assert chat.answer() == ""
        assert ana.ledger() == []

        clock.shift(1800)
        settings.DISABLE_AI = False
        assert inbound.stranded_conversations() == [chat.conversation_id]
        chat.says("no, eran 35.200")
        assert ana.ledger() == ["-35200 utilities"]
        assert ChatMessage.objects.filter(role="user").count() == 3

    def test_on_the_web_too(self, ana, settings):
        settings.DISABLE_AI = True
        assert "mantenimiento" in ana.says("uber 4500")

        settings.DISABLE_AI = False
        assert ana.says("pan 1200").endswith("Llevas $5.700 gastados en marzo.")


@pytest.mark.django_db(transaction=True)
class TestThreads:
    @staticmethod
    def at_once(user, bodies):
        def post(person, body):
            try:
                return person.post("/chat", body).json()
            finally:
                connection.close()

        with ThreadPoolExecutor(len(bodies)) as pool:
            return list(pool.map(post, [Person(user) for _ in bodies], bodies))

    def test_first_messages_at_once_make_one_book_and_each_get_their_own_answer(self, ana):
        answers = self.at_once(ana.user, [{"message": f"metro {801 + number}"} for number in range(8)])

        assert all(f"Anoté ${801 + number}" in answer["reply"] for number, answer in enumerate(answers))
        assert (len(ana.ledger()), Book.objects.count()) == (8, 1)

    def test_one_message_id_at_once_is_one_entry(self, ana):
        answers = self.at_once(ana.user, [{"message": "uber 4500", "message_id": "same"}] * 6)

        assert all(answer == answers[0] for answer in answers)
        assert ana.ledger() == ["-4500 transport"]

    def test_a_live_worker_keeps_its_lease_through_any_turn(self, ana, chat, clock, monkeypatch, while_reading):
        def on_a_loaded_machine():
            first_end = Conversation.objects.get().busy_until
            clock.shift(31)
            monkeypatch.setattr(leases, "time", Mock(sleep=time.sleep, monotonic=lambda: time.monotonic() + 31))
            wait_until(lambda: Conversation.objects.get().busy_until > first_end, "the lease is renewed")

        while_reading(on_a_loaded_machine)
        chat.writes("uber 4500")
        tasks.run_turn(chat.conversation_id)

        assert ana.ledger() == ["-4500 transport"]

    def test_the_background_needs_no_wake(self, ana, chat):
        chat.writes("uber 4500")
        with Background():
            wait_until(lambda: chat.replies, "the sweep has run")

        assert ana.ledger() == ["-4500 transport"]
