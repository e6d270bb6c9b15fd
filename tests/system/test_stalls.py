"""Faults at one exact moment, and ways of running, that the soak leaves out."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.services import wait_until

pytestmark = [pytest.mark.services, pytest.mark.long]

CHAT = 501


def test_a_worker_frozen_inside_its_transaction_loses_its_locks(production, telegram):
    production.serve()
    stalled = production.start("worker")
    token = production.link(telegram, CHAT)

    with psycopg.connect(production.environment["DATABASE_URL"]) as database:
        # The worker writes its entry, and then waits here to write the transcript.
        database.execute("SELECT 1 FROM inbox_chatsession FOR UPDATE")
        production.post_update(telegram.message(CHAT, "uber 4500"))
        waiters = "SELECT 1 FROM pg_locks WHERE NOT granted"
        wait_until(lambda: database.execute(waiters).fetchone(), "the worker is inside its transaction")
        stalled.freeze()
    production.start("worker")
    wait_until(lambda: production.amounts(token), "another worker takes over")
    stalled.thaw()

    wait_until(lambda: "committed nothing" in stalled.output, "the stalled worker gives up")
    assert production.amounts(token) == [4500]


@pytest.mark.parametrize("multi_instance", ["false", "true"])
def test_messages_are_answered_while_redis_is_down(production, redis, telegram, multi_instance):
    secrets = {"SECRET_KEY": "k" * 50, "ENCRYPTION_SECRET": "e" * 50}
    production.environment |= {"TALLY_RATE_LIMITS": "on", "MULTI_INSTANCE": multi_instance, **secrets}
    redis.kill()
    production.serve()
    production.start("worker")
    token = production.link(telegram, CHAT)

    production.post_update(telegram.message(CHAT, "uber 4500"))
    wait_until(lambda: production.amounts(token), "the sweep finds the message")
    assert production.request("POST", "/chat", token, json={"message": "pan 1200"}).ok
    assert production.amounts(token) == [4500, 1200]
    assert production.health()["redis"] == "down"

    redis.start()
    wait_until(lambda: production.health()["status"] == "ok", "everything is well again")


def test_polling_and_beat_as_processes_of_their_own(production, telegram):
    production.environment["TELEGRAM_MODE"] = "polling"
    processes = [production.serve(), *map(production.start, ("worker", "beat", "poll_telegram"))]
    token = production.link(telegram, CHAT, telegram.queue)

    telegram.queue(telegram.message(CHAT, "gasté 15 lucas en el super"))

    wait_until(lambda: production.amounts(token) == [15000], "the entry is recorded")
    wait_until(lambda: "beat: Starting" in processes[2].output, "beat is running")
    assert [process.stop() for process in processes] == [0, 0, 0, 0]


def test_the_first_request_after_every_connection_was_cut_succeeds(production):
    production.serve()
    token = production.sign_up("ana@example.com")
    with ThreadPoolExecutor(6) as clients:  # fills the pool
        list(clients.map(lambda _: production.amounts(token), range(30)))

    with psycopg.connect(production.environment["DATABASE_URL"]) as database:
        others = "datname = current_database() AND pid <> pg_backend_pid()"
        database.execute(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {others}")

    assert production.request("POST", "/chat", token, json={"message": "pan 1200"}).ok
    assert production.amounts(token) == [1200]
