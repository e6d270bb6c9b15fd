"""SIGTERM comes while turns wait on the model."""

import json
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.bot.llm.helpers import UNSURE
from tests.services import wait_until
from tests.system.sockets import socket

pytestmark = pytest.mark.long


def stop_with_turns_in_hand(process, count, model, release):
    wait_until(lambda: len(model.requests) == count, "the turns wait on the model")
    process.popen.terminate()
    time.sleep(7)  # longer than a lease
    assert process.popen.poll() is None
    release.set()
    assert process.popen.wait(60) == 0


def test_serve(site, telegram, model, release, tmp_path):
    server = site.serve()
    tokens = [site.link(telegram, 101), site.sign_up("web@example.com"), site.sign_up("socket@example.com")]
    site.post_update(telegram.message(101, UNSURE))
    with ThreadPoolExecutor() as browser, socket(site, Authorization=f"Bearer {tokens[2]}") as ws:
        ws.send(json.dumps({"message": UNSURE}))
        answer = browser.submit(site.request, "POST", "/chat", tokens[1], json={"message": UNSURE})

        stop_with_turns_in_hand(server, 3, model, release)

        assert "$15.000" in answer.result().json()["reply"]
    assert "$15.000" in telegram.texts(101)[1]
    with closing(sqlite3.connect(tmp_path / "data" / "tally.sqlite3")) as database:
        assert database.execute("SELECT amount_minor FROM finance_entry").fetchall() == [(15000,)] * 3
        assert database.execute("SELECT DISTINCT status FROM bot_inboundmessage").fetchall() == [("done",)]


@pytest.mark.services
def test_worker(production, telegram, model, release):
    production.serve()
    worker = production.start("worker")
    token = production.link(telegram, 101)
    production.post_update(telegram.message(101, UNSURE))

    stop_with_turns_in_hand(worker, 1, model, release)

    assert "$15.000" in telegram.texts(101)[1]
    assert (production.amounts(token), production.is_idle()) == ([15000], True)
