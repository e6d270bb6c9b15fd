import pytest
from django.test import Client

from bot.models import InboundMessage
from inbox.models import ChatMessage, ChatSession, Trace


def test_the_answer_and_the_entry_have_the_contracts_shape(ana):
    response = ana.post("/chat", {"message": "gasté 15 lucas en el super"})
    body = response.json()

    assert body.keys() >= {"reply", "buttons", "awaiting_input", "tools", "llm_calls", "session_id"}
    assert (body["tools"], body["llm_calls"], body["session_id"]) == (["register_transaction"], 0, f"web:{ana.user.pk}")
    expected = {"type": "EXPENSE", "amount": "15000", "amount_minor": 15000, "currency": "CLP", "date": "2026-03-18"}
    expected |= {"category": "Supermercado", "category_key": "groceries", "category_type": "VARIABLE"}
    expected |= {"description": "super", "account": "Cuenta Principal", "source": "web"}
    assert ana.entries()[0].items() >= expected.items()

    trace = Trace.objects.get(correlation_id=response["X-Correlation-ID"])
    assert trace.reading["calls"][0]["arguments"]["amount"] == "15000"
    assert trace.results[0]["data"]["stored"]
    assert trace.timings.keys() == {"queued", "understand", "act"}
    assert ana.user.tool_runs.get().correlation_id == ana.user.entry_changes.get().batch == trace.correlation_id


def test_a_repeated_message_id_gets_the_first_answer(ana, beto):
    first = ana.post("/chat", {"message": "uber 4500", "message_id": "a"}).json()
    ana.says("pan 1200")

    assert ana.post("/chat", {"message": "uber 9999", "message_id": "a"}).json() == first
    beto.says("tacos 90", message_id="a")
    assert ana.ledger() == ["-4500 transport", "-1200 groceries"]
    assert beto.ledger() == ["-90.00 food"]


def test_the_same_words_twice_are_two_entries(ana):
    ana.says("metro 800")
    ana.says("metro 800")

    assert len(ana.ledger()) == 2


@pytest.mark.parametrize(
    ("body", "status", "field"),
    [
        ('{"message": "uber 4500"', 400, "body"),
        (b'{"message": "\xff"}', 400, "body"),
        ('["uber 4500"]', 400, "body"),
        ('{"message": NaN}', 400, "body"),
        ({}, 400, "message"),
        ({"message": "  "}, 400, "message"),
        ({"message": ["uber 4500"]}, 400, "message"),
        ({"message": "uber\x00 4500"}, 400, "message"),
        ('{"message": "uber 4500 \\ud83d"}', 400, "message"),
        ({"message": "uber 4500", "sent_at": "yesterday"}, 400, "sent_at"),
        ({"message": "uber 4500", "sent_at": "0001-01-01T00:00:00+10:00"}, 400, "sent_at"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(ana, body, status, field):
    response = ana.post("/chat", body)
    error = response.json()["error"]

    assert (response.status_code, error["code"], error["details"]["field"]) == (status, "VALIDATION_ERROR", field)
    assert not InboundMessage.objects.exists()


def test_the_transcript_follows_the_senders_clock_and_is_their_own(ana, stranger):
    ana.says("hola", sent_at="2026-03-18T11:00:00-03:00")
    ChatSession.objects.update(status="reviewed")
    ana.says("gracias", sent_at="2026-03-18T10:00:00-03:00")

    lines = ana.client.get("/chat/history").json()["results"]
    assert [line["content"] for line in lines if line["role"] == "user"] == ["gracias", "hola"]
    session = ChatSession.objects.get()
    assert (session.status, session.user_identifier) == ("new", "ana@example.com")
    assert session.last_message_at == ChatMessage.objects.last().sent_at
    assert stranger.client.get("/chat/history").json()["results"] == []


def test_transactions_are_paged_newest_first(ana):
    for amount, day in [(1, "2026-03-02"), (2, "2026-03-01"), (3, "2026-03-02")]:
        ana.calls("register_transaction", amount=amount, category="food", posted_at=day)
    first = ana.client.get("/api/users/transactions?limit=2").json()
    second = ana.client.get(first["next"]).json()

    assert [entry["amount"] for entry in first["results"] + second["results"]] == ["3", "1", "2"]
    assert second["next"] is None
    assert ana.client.get("/api/users/transactions?limit=-1").json()["error"]["details"]["field"] == "limit"


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("post", "/chat", 401, "AUTH_ERROR"),
        ("get", "/api/users/transactions", 401, "AUTH_ERROR"),
        ("get", "/api/nothing", 404, "NOT_FOUND"),
        ("get", "/auth/signin", 405, "VALIDATION_ERROR"),
        ("get", "/telegram/webhook", 405, "VALIDATION_ERROR"),
    ],
)
def test_every_error_has_the_same_envelope(method, path, status, code):
    response = getattr(Client(), method)(path)

    assert (response.status_code, response.json()["ok"], response.json()["error"]["code"]) == (status, False, code)
    assert response.json()["error"].keys() == {"code", "message", "details"}
