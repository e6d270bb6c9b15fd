"""The model's turns on real processes: the slow queue, the lease, streams and the socket."""

import json
import time

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.bot.llm.helpers import PUZZLING, SURE, UNSURE
from tests.fakes.models import says
from tests.services import wait_until
from tests.system.sockets import socket, until_done


def twenty_wait_and_one_does_not(site, telegram, model, release):
    """The model answers nobody until the plain entry has had its reply, and a lease would have run out."""
    chats = range(101, 122)
    tokens = [site.link(telegram, chat) for chat in chats]
    for chat in chats[1:]:
        site.post_update(telegram.message(chat, UNSURE))
    wait_until(lambda: len(model.requests) == 20, "twenty conversations wait on the model")
    lease_ends = time.monotonic() + 6

    site.post_update(telegram.message(chats[0], SURE))
    wait_until(lambda: len(telegram.texts(chats[0])) == 2, "the plain entry is answered")

    time.sleep(max(0, lease_ends - time.monotonic()))
    release.set()
    wait_until(site.is_idle, "all are answered")
    assert [site.amounts(token) for token in tokens] == [[15000]] * 21
    assert len(model.requests) == 40


def the_socket_streams_and_pushes(site, model):
    token = site.sign_up("socket@example.com")
    for headers in ({}, {"Cookie": f"access_token={token}", "Origin": "https://elsewhere.example"}):
        with pytest.raises(InvalidStatus):
            socket(site, **headers)

    with socket(site, Cookie=f"access_token={token}", Origin=site.url) as ws:
        model.will(says("Hola de nuevo. ¿Qué cuentas?"))
        ws.send(json.dumps({"message": PUZZLING}))
        assert [event.get("text") for event in until_done(ws)] == ["Hola de nuevo.", " ¿Qué cuentas?", None]
        for frame in ("not JSON", "{}", json.dumps({"message": "a\x00"})):
            ws.send(frame)
            assert until_done(ws)[0]["error"]["code"] == "VALIDATION_ERROR"

        reply = site.request("POST", "/chat", token, json={"message": SURE}).json()["reply"]
        (pushed,) = until_done(ws)
        assert (pushed["type"], pushed["content"]) == ("message", reply)
        with socket(site, f"?after={pushed['id'] - 1}", Authorization=f"Bearer {token}") as late:
            assert until_done(late) == [pushed]

        site.request("POST", "/auth/logout", token, json={})
        ws.send(json.dumps({"message": SURE}))
        assert until_done(ws)[0]["error"]["code"] == "AUTH_ERROR"
        with pytest.raises(ConnectionClosed):
            ws.recv(30)


def a_chunk_arrives_before_the_model_has_finished(site, model):
    token = site.sign_up("stream@example.com")
    model.will(says("Hola de nuevo. " + "Y sigo hablando " * 20, pause=0.04))

    response = site.request("POST", "/chat/stream", token, json={"message": PUZZLING}, stream=True)

    assert b"Hola de nuevo." in next(pieces := response.iter_content(None))
    assert site.health()["queue"]["waiting"] == 1
    assert b"event: done" in b"".join(pieces)


@pytest.mark.long
def test_in_one_process(site, telegram, model, release):
    site.serve()

    the_socket_streams_and_pushes(site, model)
    a_chunk_arrives_before_the_model_has_finished(site, model)
    model.requests.clear()
    twenty_wait_and_one_does_not(site, telegram, model, release)


@pytest.mark.services
@pytest.mark.long
def test_with_celery(production, telegram, model, release):
    production.serve()
    production.start("worker")

    twenty_wait_and_one_does_not(production, telegram, model, release)
