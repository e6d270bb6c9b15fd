"""Who may open /ws, and for how long."""

import json

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from asgiref.testing import ApplicationCommunicator

from accounts import api_tokens, sign_ins
from accounts.models import User
from bot.web.chat import pushes, socket

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def _quick_watcher(monkeypatch):
    monkeypatch.setattr(pushes, "_POLL_SECONDS", 0.02)
    monkeypatch.setattr(socket, "watcher", pushes._Watcher())


@async_to_sync
async def fate(headers, meanwhile=None):
    """Open a socket, do something elsewhere, and give what became of it."""
    scope = {"type": "websocket", "path": "/ws", "headers": [(k.encode(), v.encode()) for k, v in headers.items()]}
    line = ApplicationCommunicator(socket.application, scope)
    await line.send_input({"type": "websocket.connect"})
    if (await line.receive_output(20))["type"] == "websocket.close":
        return "refused"
    try:
        if not meanwhile:
            return "open"
        assert await line.receive_nothing(0.2)
        if await sync_to_async(meanwhile)() == "nothing is due":
            return "open" if await line.receive_nothing(0.3) else "closed"
        return [await line.receive_output(20) for _ in range(2)][-1]["code"]
    finally:
        await line.send_input({"type": "websocket.disconnect"})
        await line.wait(20)


def test_a_cookie_counts_only_from_tallys_own_origin(ana):
    cookie = {"cookie": f"access_token={sign_ins.open_sign_in(ana.user).access}", "host": "tally.lan:8000"}
    elsewhere = (
        "https://evil.example",
        "http://tally.lan:9000",
        "http://tally.lan:8000.evil.example",
        "null",
        "http://[",
    )

    assert {fate(cookie | {"origin": origin}) for origin in elsewhere} | {fate(cookie)} == {"refused"}
    assert {fate(cookie | {"origin": origin}) for origin in ("http://tally.lan:8000", "http://127.0.0.1:8000")} == {
        "open"
    }


def test_an_idle_socket_closes_when_its_sign_in_ends_and_not_when_it_is_refreshed(ana, clock):
    def after(ending):
        tokens = sign_ins.open_sign_in(User.objects.get())
        return fate({"authorization": f"Bearer {tokens.access}"}, lambda: ending(tokens))

    assert after(lambda tokens: sign_ins.refresh(tokens.refresh) and "nothing is due") == "open"
    assert after(lambda tokens: sign_ins.sign_out(tokens.access)) == 4401
    assert after(lambda tokens: clock.shift(3601)) == 4401
    assert after(lambda tokens: User.objects.update(password="another")) == 4401
    assert after(lambda tokens: User.objects.update(is_active=False)) == 4401


def test_it_closes_when_its_api_token_is_revoked(ana):
    row, token = api_tokens.create(ana.user, "a script")

    assert fate({"authorization": f"Bearer {token}"}, row.delete) == 4401


def test_a_time_with_no_offset_is_in_the_users_zone(ana):
    token = api_tokens.create(ana.user, "a script")[1]

    @async_to_sync
    async def last_event(body):
        scope = {"type": "websocket", "path": "/ws", "headers": [(b"authorization", f"Bearer {token}".encode())]}
        line = ApplicationCommunicator(socket.application, scope)
        await line.send_input({"type": "websocket.connect"})
        await line.receive_output(20)
        await line.send_input({"type": "websocket.receive", "text": json.dumps(body)})
        while (event := json.loads((await line.receive_output(20))["text"]))["type"] == "chunk":
            pass
        await line.send_input({"type": "websocket.disconnect"})
        await line.wait(20)
        return event

    assert last_event({"message": "pan 1200", "sent_at": "2026-01-02T00:30"})["type"] == "done"
    assert [each["date"] for each in ana.entries()] == ["2026-01-02"]
