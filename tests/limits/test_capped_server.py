"""What is large, against one real `tally serve` that has little memory and CPU time. It dies if it takes more."""

import copy
import json
import resource
import shutil
import socket
import sqlite3
import sys
from contextlib import closing
from datetime import date, timedelta
from itertools import product
from pathlib import Path
from unittest.mock import Mock

import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from tests.fakes.markets import FakeMarket
from tests.fakes.telegram import FakeTelegram
from tests.fakes.whatsapp import FakeWhatsApp
from tests.household import SETUP, calls_on
from tests.limits.doors import MCP_HEADERS, mcp_call
from tests.services import wait_until
from tests.system.site import Site

pytestmark = [pytest.mark.long, pytest.mark.skipif(sys.platform != "linux", reason="it caps another process")]

MB = 2**20
# RLIMIT_DATA also counts the stack that each thread reserves, of 8 MB.
CAPS = {resource.RLIMIT_DATA: 1024 * MB, resource.RLIMIT_CPU: 400}
JSON = {"Content-Type": "application/json"}
PNG = b"\x89PNG\r\n\x1a\n"
# As JSON's own numbers, and as text.
HUGE = ["1e999999", "9" * 100_000, "9" * 4000, '"1e999999999"', '"-1e999999999"', f'"{"9" * 100_000}"']
# Small, so a field may take one, but as costly to write out.
LONG = ["1e-999999", '"1e-999999999"', '"0e999999999"', f'"5.{"0" * 100_000}1"']


class CappedSite(Site):
    def serve_capped(self):
        self.server = self.serve()
        for kind, most in CAPS.items():
            resource.prlimit(self.server.popen.pid, kind, (most, most))

    def post(self, path, token=None, body=None, **options):
        """`body` is the JSON's own text, which may be what no library would write."""
        return self.request("POST", path, token, data=body, headers=JSON | MCP_HEADERS, **options)

    def count(self, table):
        with closing(sqlite3.connect(Path(self.environment["TALLY_DATA_DIR"]) / "tally.sqlite3")) as database:
            return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]

    def new_user(self):
        return self.sign_up(f"user{self.count('accounts_user')}@example.com")

    def websocket(self, token):
        return connect(
            f"ws://127.0.0.1:{self.port}/ws", additional_headers={"Authorization": f"Bearer {token}"}, proxy=None
        )


@pytest.fixture(scope="module")
def site(tmp_path_factory, migrated_sqlite):
    folder = tmp_path_factory.mktemp("capped")
    (folder / "data").mkdir(mode=0o700)
    shutil.copy(migrated_sqlite, folder / "data" / "tally.sqlite3")
    with FakeTelegram(flood_control=False) as telegram, FakeWhatsApp() as whatsapp, FakeMarket() as market:
        market.price("AAPL", 200)
        services = (
            telegram.settings | whatsapp.settings | {"FINNHUB_API_BASE": market.url, "FINNHUB_API_KEY": market.key}
        )
        with CappedSite(folder, TELEGRAM_MODE="webhook", TALLY_RATE_LIMITS="on", **services) as site:
            site.telegram = telegram
            site.serve_capped()
            yield site


@pytest.fixture
def token(site):
    """A new user's. After the test, the same process must still record what they say."""
    token = site.new_user()
    yield token
    assert site.server.popen.poll() is None
    assert "$4.321" in site.post("/chat", token, '{"message": "uber 4321"}').json()["reply"]
    assert "MemoryError" not in site.logs


def error_of(response):
    return response.status_code, response.json()["error"]["message"]


@pytest.mark.parametrize(
    ("path", "megabytes"),
    [
        ("/chat", 1),
        ("/auth/signin", 1),
        ("/mcp", 1),
        ("/telegram/webhook", 1),
        ("/whatsapp/webhook", 3),
        ("/api/imports", 20),
    ],
)
def test_a_body_far_over_with_its_length_and_in_chunks(site, token, path, megabytes):
    before = site.count("bot_inboundmessage")

    for body in (bytes(60 * MB), (bytes(MB) for _ in range(60))):
        assert error_of(site.post(path, token, body)) == (
            413,
            f"The request's body is over the limit of {megabytes} MB.",
        )
    assert site.count("bot_inboundmessage") == before


def test_a_body_just_under_is_read_whole_in_chunks(site, token):
    body = b'{"amount": 5,' + b'"description": "pan"}'.rjust(MB - 13)

    assert (
        site.post("/api/transactions", token, iter([body[: MB // 2], body[MB // 2 :]])).json()["description"] == "pan"
    )


def test_a_length_far_over_is_refused_before_any_of_the_body(site, token):
    with socket.create_connection(("127.0.0.1", site.port), timeout=20) as line:
        line.sendall(b"POST /chat HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000000000\r\n\r\n")

        assert line.recv(1000).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize("start", [b"GET /health?", b"GET /health HTTP/1.1\r\nCookie: "], ids=["address", "header"])
def test_a_head_with_no_end(site, token, start):
    assert site.request("GET", "/health", headers={"X-Padding": "x" * 60_000}).ok

    with socket.create_connection(("127.0.0.1", site.port), timeout=20) as line:
        line.sendall(start + b"x" * 70_000)
        assert b"headers are over the limit of 64 KB" in b"".join(iter(lambda: line.recv(1000), b""))


def test_frames(site, token):
    with site.websocket(token) as ws:
        for frame, cause in [("[" * 500_000, "nested"), (f'{{"message": {"9" * 100_000}}}', "digits")]:
            ws.send(frame)
            assert cause in json.loads(ws.recv(60))["error"]["message"]
        ws.send('{"message": "pan 900"}'.ljust(MB))
        assert "$900" in ws.recv(60)

    with site.websocket(token) as ws:
        ws.send('{"message": "pan 800"}'.ljust(100 * MB))  # it travels compressed, in a thousandth of that
        with pytest.raises(ConnectionClosed) as closed:
            ws.recv(60)
    assert (closed.value.rcvd.code, site.amounts(token)) == (1009, [900])


def test_uploads(site, token):
    entry = site.post("/api/transactions", token, '{"amount": 5}').json()["id"]
    receipt, largest = f"/api/transactions/{entry}/receipt", PNG.ljust(20 * MB, b"x")
    before = site.count("inbox_attachment")

    for method, path in [("POST", "/chat/upload"), ("POST", "/api/imports"), ("PUT", receipt)]:
        for content in (largest + b"x", largest * 3):
            status, message = error_of(site.request(method, path, token, files={"file": content}))
            assert (status in (400, 413), "20 MB" in message) == (True, True), path
    assert site.count("inbox_attachment") == before

    assert site.request("PUT", receipt, token, files={"file": largest}).status_code == 204
    assert site.request("POST", "/chat/upload", token, files={"file": largest}).ok
    sent = site.request("GET", "/chat/history", token).json()["results"][0]["attachments"][0]["url"]
    assert all(site.request("GET", path, token).content == largest for path in (receipt, sent))


def test_statement_rows(site, token):
    def dry_run(rows):
        days = [date(2025, 1, 1) + timedelta(days=number) for number in range(365)]
        lines = (f"{days[number * 365 // rows]},pan,-{100 + number % 900}\n" for number in range(rows))
        file = ("Fecha,Descripción,Monto\n" + "".join(lines)).encode()
        assert len(file) < 20 * MB
        return site.request("POST", "/api/imports?dry_run=1", token, files={"file": file}, timeout=600).json()

    for rows in (200_001, 1_000_000):
        assert dry_run(rows)["error"]["details"]["reason"] == "too_many_rows"
    largest = dry_run(200_000)

    assert (largest["imported"], len(largest["rows"]), largest["skipped"]) == (200_000, 200_000, [])
    assert site.amounts(token) == []


def test_a_flood_waits_up_to_1000_and_holds_up_nobody_else(site, token):
    flooder = site.link(site.telegram, 501)
    for number in range(1, 1201):
        assert site.post_update(site.telegram.message(501, f"metro {1000 + number}"))

    wait_until(lambda: any("1.000 mensajes en espera" in text for text in site.telegram.texts(501)), "they are told")
    assert 940 <= site.health()["queue"]["waiting"] <= 1000
    handled = site.amounts(flooder)
    assert handled == list(range(1001, 1001 + len(handled))) != []


def test_json_that_is_deep_or_wide(site, token):
    deep = ["[" * 1_000_000, '{"a":' * 150_000 + "1" + "}" * 150_000]
    wide = [json.dumps({"tags": [0] * 300_000}), json.dumps(dict.fromkeys(map(str, range(80_000)), 0))]

    for path in ("/chat", "/api/transactions", "/api/tools/register_transaction", "/auth/onboarding", "/mcp"):
        for body in deep + wide:
            response = site.post(path, token, body)
            assert (response.status_code, len(response.content) < 10_000) == (400, True), (path, response.text[:200])
    headers = JSON | site.telegram.webhook_request({})[2]
    assert site.request("POST", "/telegram/webhook", data=deep[0], headers=headers).status_code == 400


def test_huge_numbers_in_every_number_of_every_tool(site, token):
    caller, odd, tried = Caller(site), {}, 0

    for tool in site.request("GET", "/api/tools", token).json()["results"]:
        schema = tool["parameters"]
        for place, number in product(set(number_fields(schema, schema.get("$defs", {}))), HUGE + LONG):
            while (response := caller.tries(tool["name"], place, number)).status_code == 429:
                caller = Caller(site)
            tried += 1
            is_fitting = response.status_code == 400 or (number in LONG and response.status_code < 500)
            if not is_fitting or len(response.content) > 10_000:
                odd[tool["name"], *place, number[:14]] = response.status_code, response.text[:100]

    assert not odd, "\n".join(map(str, odd.items()))
    assert tried > 500


def test_huge_numbers_through_the_other_doors(site, token):
    for number in HUGE:
        call = with_number(
            mcp_call("register_transaction", {"category": "food"}), ("params", "arguments", "amount"), number
        )
        answer = site.post("/mcp", token, call).json()
        assert "error" in answer or answer["result"]["isError"], number[:14]
        for path, place in [("/api/transactions", ("amount",)), ("/auth/onboarding", ("answers", "balance"))]:
            assert site.post(path, token, with_number({}, place, number)).status_code == 400, (path, number[:14])
    for query in ("/api/transactions?limit=", "/api/transactions?offset=", "/chat/history?limit=", "/api/tokens/"):
        assert site.request("GET", query + "9" * 10_000, token).status_code in (400, 404), query
    assert site.amounts(token) == []


class Caller:
    """A new user with a full book, and calls that would work, so that a number in one gets as far as it can."""

    def __init__(self, site):
        self._site, self._token, book = site, site.new_user(), Mock()
        made = [site.post(f"/api/tools/{tool}", self._token, json.dumps(each)).json() for tool, each in SETUP]
        book.entries.last().pk, book.recurring.get().pk = (
            site.request("GET", f"/api/{resource}", self._token).json()["results"][0]["id"]
            for resource in ("transactions", "recurring")
        )
        book.plan_changes.last().batch.hex = made[-1]["data"]["batch_id"]
        apple, trade = {"symbol": "AAPL"}, {"entry_price": 100, "stop_loss_price": 95}
        self._calls = calls_on(book) | {
            "calculate_position_size": trade | {"capital": 1000},
            "calculate_risk_reward": trade | {"take_profit_price": 110},
            "create_alert": apple | {"condition": ">=", "price": 300},
            "create_paper_order": apple | {"side": "buy", "quantity": 2},
        }

    def tries(self, tool, place, number):
        return self._site.post(f"/api/tools/{tool}", self._token, with_number(self._calls.get(tool, {}), place, number))


def number_fields(schema, definitions, place=()):
    """The path to each field that takes a number."""
    for option in schema.get("anyOf", [schema]):
        option = definitions[option["$ref"].rpartition("/")[2]] if "$ref" in option else option
        if option.get("type") in ("number", "integer"):
            yield place
        for name, inner in option.get("properties", {}).items():
            yield from number_fields(inner, definitions, (*place, name))


def with_number(body, place, number):
    holder = body = copy.deepcopy(body)
    for name in place[:-1]:
        holder = holder.setdefault(name, {})
    holder[place[-1]] = "NUMBER"
    return json.dumps(body).replace('"NUMBER"', number)
