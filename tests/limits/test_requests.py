import asyncio
import io
import json

import httpx2
import pytest
from asgiref.sync import async_to_sync
from django.test import Client

from accounts.api import body_limit
from bot.models import InboundMessage
from tally.asgi import application
from tests.limits.doors import over_mcp, over_rest, refusal
from tests.people import Program

MB = 2**20


def padded(body, size):
    return json.dumps(body).encode().ljust(size)


def test_a_json_body_has_1_mb(ana):
    over = ana.post("/api/transactions", padded({"amount": 1}, MB + 1))
    ana.post("/api/transactions", padded({"amount": 2}, MB))

    assert (over.status_code, over.json()["error"]["message"]) == (413, "The request's body is over the limit of 1 MB.")
    assert ana.ledger() == ["-2 other"]


@pytest.mark.parametrize(("channel", "limit"), [("chat", MB), ("whatsapp_chat", 3 * MB)])
def test_a_webhooks_body_has_1_mb_or_on_whatsapp_3(request, channel, limit):
    chat = request.getfixturevalue(channel)

    def status(size):
        update = chat.service.message(chat.id, "pan 900") | {"padding": ""}
        update["padding"] = "x" * (size - len(chat.service.webhook_request(update)[1]))
        path, body, headers = chat.service.webhook_request(update)
        return Client().post(path, body, "application/json", headers=headers).status_code

    assert (status(limit + 1), InboundMessage.objects.count()) == (413, 0)
    assert (status(limit), InboundMessage.objects.count()) == (200, 1)


class TestWhileABodyArrives:
    @staticmethod
    @async_to_sync
    async def status(path, pieces, length=None):
        """Gives the status, and how many pieces had been read by then."""
        pieces, read, answers = iter(pieces), [], []

        async def receive():
            await asyncio.sleep(0)
            read.append(piece := next(pieces, b""))
            return {"type": "http.request", "body": piece, "more_body": bool(piece)}

        async def send(event):
            answers.append((event.get("status"), len(read)))

        async def reads_it_all(scope, receive, send):
            while (event := await receive()).get("more_body"):
                pass
            if event["type"] == "http.request":
                await send({"status": 200})

        headers = [(b"content-length", b"%d" % length)] if length else []
        await body_limit.BodyLimit(reads_it_all)({"path": path, "headers": headers}, receive, send)
        return answers[0]

    @pytest.mark.parametrize(
        ("path", "megabytes"),
        [
            ("/chat", 1),
            ("/whatsapp/webhook", 3),
            ("/waha/webhook", 3),
            ("/chat/upload", 20),
            ("/api/imports", 20),
            ("/api/transactions/7/receipt", 20),
        ],
    )
    def test_each_address_has_its_limit(self, path, megabytes):
        piece = bytes(MB)

        assert self.status(path, [piece] * megabytes, megabytes * MB)[0] == 200
        assert self.status(path, [piece] * 1000) == (413, megabytes + 1)
        assert self.status(path, [piece] * 1000, 1000 * MB) == (413, 0)

    def test_one_with_no_end_is_not_read_for_ever(self, monkeypatch):
        monkeypatch.setattr(body_limit, "_DISCARDING_SECONDS", 0.01)

        assert self.status("/chat", iter(lambda: bytes(1024), None))[0] == 413


@pytest.mark.django_db(transaction=True)
def test_a_body_that_comes_in_chunks_with_no_length_is_read(ana):
    headers = {"Authorization": f"Bearer {Program(ana.user).token}"}

    @async_to_sync
    async def posts(path, **content):
        whole = httpx2.Request("POST", "http://localhost", **content)

        async def chunks():
            for byte in whole.read():
                yield bytes([byte])

        async with httpx2.AsyncClient(transport=httpx2.ASGITransport(application), headers=headers) as client:
            kind = {"Content-Type": whole.headers["Content-Type"]}
            await client.post(f"http://localhost{path}", content=chunks(), headers=kind)

    posts("/api/transactions", json={"amount": 5, "category": "pets"})
    posts("/api/imports", files={"file": "Fecha,Descripción,Monto\n2026-03-01,uber,-900".encode()})

    assert ana.ledger() == ["-5 pets", "-900 transport"]


def test_json_is_nested_20_deep(ana):
    def nested(depth):
        return '{"message": "pan 900", "extra": ' + "[" * depth + "]" * depth + "}"

    for depth in (21, 100_000):
        assert ana.post("/chat", nested(depth)).json()["error"]["message"] == "The JSON is nested more than 20 deep."
    assert ana.post("/chat", nested(20)).status_code == 200
    assert ana.ledger() == ["-900 groceries"]


def test_a_number_too_long_to_read_is_said_to_be(ana):
    for number in ("1e9999999999999999999", "9" * 100_000):
        assert "too many digits" in ana.post("/api/transactions", f'{{"amount": {number}}}').json()["error"]["message"]


def test_a_page_has_50_rows_and_200_at_most(ana):
    rows = [f"2026-03-01,pan {number},-{number}" for number in range(1, 202)]
    ana.client.post("/api/imports", {"file": io.BytesIO("\n".join(["Fecha,Descripción,Monto", *rows]).encode())})

    assert [len(ana.rows("users/transactions", **asked)) for asked in ({}, {"limit": 200})] == [50, 200]
    first = ana.client.get("/api/users/transactions?limit=1000000000").json()
    both = first["results"] + ana.client.get(first["next"]).json()["results"]
    assert (len(first["results"]), sorted(row["amount_minor"] for row in both)) == (200, list(range(1, 202)))


def test_get_ohlcv_gives_100_candles_and_500_at_most(maya, market):
    market.price("AAPL", 200)
    market.store_candles("AAPL", range(1, 502))

    assert [maya.calls("get_ohlcv", symbol="AAPL", **asked)["count"] for asked in ({}, {"limit": 500})] == [100, 500]
    for door, limit in ((over_rest, 501), (over_mcp, 10**12)):
        assert refusal(door(maya, "get_ohlcv", symbol="AAPL", limit=limit)) == ("VALIDATION_ERROR", "limit")


@pytest.mark.usefixtures("cache_on_the_clock")
def test_a_tools_calls_are_counted_over_all_doors(maya, market, clock):
    market.price("AAPL", 200)
    assert all(door(maya, "get_news", symbol="AAPL")["ok"] for door in [over_rest, over_mcp] * 5)

    assert {door(maya, "get_news", symbol="AAPL")["error"]["code"] for door in (over_rest, over_mcp)} == {"RATE_LIMIT"}
    maya.says("AAPL news")
    assert (maya.last["tools"], maya.user.tool_runs.order_by("pk").last().error_code) == (["get_news"], "RATE_LIMIT")

    clock.shift(61)
    assert over_rest(maya, "get_news", symbol="AAPL")["ok"]
