import re
from datetime import UTC, datetime

import pytest
from django.test import Client

from inbox import feedback
from inbox.masking import mask
from inbox.models import ChatMessage, ChatReading, Feedback, ModelCall
from tests.factories import UserFactory
from tests.inbox.chats import last_reply, stored, turn, web_id
from tests.people import Person

INBOX = "/admin/inbox/chatsession/"
PHONE = "56987654321"


def test_who_may_call_each_route(boss, colaborador, ana):
    ana.says("hola")
    user, message = ana.user.pk, last_reply(ana).pk
    shared = ["check", "chats", "chats/stats", f"chats/{web_id(ana)}"]
    of_users = ["users", f"users/{user}/chat", f"users/{user}/profile"]
    for route in [*shared, *of_users, "dashboard", "messages", f"messages/{message}", "errors", "usage"]:
        clients = (Client(), ana.client, colaborador.client, boss.client, boss.browser)
        statuses = [client.get(f"/admin/{route}").status_code for client in clients]
        assert statuses == [401, 403, 200 if route in shared else 403, 200, 200], route

    assert boss.gets("/admin/check") == {"isAdmin": True}
    assert ana.post(f"/admin/messages/{message}/feedback", {"rating": "good"}).status_code == 403
    for page in ("inbox/feedback", "inbox/chatreading", "accounts/user", f"inbox/chatsession/{web_id(ana)}/delete"):
        assert [each.browser.get(f"/admin/{page}/").status_code for each in (colaborador, boss)] == [403, 200]
    assert colaborador.browser.get("/admin/").url == INBOX


def test_a_write_by_the_admins_cookie_needs_the_csrf_token(boss):
    turn("telegram:1")
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(boss.user)

    assert browser.patch("/admin/chats/telegram:1", {"status": "archived"}, "application/json").status_code == 403
    assert browser.post(f"{INBOX}telegram:1/status/", {"status": "archived"}).status_code == 403


def test_chats_are_paged_changed_and_new_again(boss):
    for number in range(21):
        turn(f"telegram:{number}", days_ago=number)
    page = boss.gets("/admin/chats")
    assert (len(page["results"]), len(boss.client.get(page["next"]).json()["results"])) == (20, 1)

    changed = boss.patches("telegram:3", status="reviewed", admin_notes="Fine", tags=["vip", "angry"]).json()
    assert (changed["status"], changed["admin_notes"], changed["tags"]) == ("reviewed", "Fine", ["vip", "angry"])
    assert [each["role"] for each in changed["messages"]] == ["user", "assistant"]
    assert boss.gets("/admin/chats/stats")["by_status"] == {"new": 20, "reviewed": 1, "archived": 0}
    assert boss.patches("telegram:3", tags=[]).json()["tags"] == []
    turn("telegram:3", "uber 4500")
    assert boss.gets("/admin/chats", status="reviewed")["results"] == []


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("chats?status=done", "status"),
        ("chats?date_to=9999-12-31", "date_to"),
        ("chats?user_identifier=%00", "user_identifier"),
        ("messages?userId=me", "userId"),
        ("messages?from=2026-02-30", "from"),
        ("messages?hasError=maybe", "hasError"),
        ("dashboard?hours=0", "hours"),
        ("usage?month=2026-13", "month"),
    ],
)
def test_a_bad_parameter_is_named(boss, query, field):
    assert boss.client.get(f"/admin/{query}").json()["error"]["details"] == {"field": field}


def test_a_bad_change_changes_nothing(boss):
    turn("telegram:1")
    for change in ({"status": "done"}, {"tags": "vip"}, {"tags": ["x" * 41]}):
        assert boss.patches("telegram:1", admin_notes="Lost", **change).status_code == 400

    assert stored("telegram:1").admin_notes == ""
    for missing in ("chats/telegram:2", "chats/%00", f"messages/{10**30}", "users/99999/chat"):
        assert boss.client.get(f"/admin/{missing}").status_code == 404


def test_a_date_that_a_reviewer_leaves_out_is_not_the_fault(boss, ana):
    ana.says("uber 2500 ayer")
    reply = ChatMessage.objects.last()
    (read,) = reply.trace.reading["calls"]
    del read["arguments"]["posted_at"]
    read["arguments"]["description"] = "taxi"

    answer = boss.post(f"/admin/messages/{reply.pk}/feedback", {"rating": "bad", "right_calls": [read]})

    assert answer.json()["reason"] == "wrong_details"


def test_feedback_goes_on_a_reply_and_is_stored_once(boss, ana):
    ana.says("chirimbolo 2500")
    question, reply = ChatMessage.objects.all()
    arguments = {"amount": 2500.0, "description": "chirimbolo", "category": "pets"}
    body = {"rating": "bad", "note": "A vet", "right_calls": [{"name": "register_transaction", "arguments": arguments}]}
    first, again = (boss.post(f"/admin/messages/{reply.pk}/feedback", body) for _ in range(2))

    assert (first.status_code, first.json()["id"]) == (201, again.json()["id"])
    assert first.json()["proposal"]["url"].startswith("/admin/")
    assert first.json()["reason"] == "wrong_category"
    assert boss.gets(f"/admin/messages/{reply.pk}")["feedback"][0]["note"] == "A vet"
    assert boss.post(f"/admin/messages/{question.pk}/feedback", body).status_code == 400
    assert boss.post(f"/admin/messages/{reply.pk}/feedback", {"rating": "meh"}).status_code == 400


def test_messages_errors_and_the_dashboard(boss, ana, beto, clock):
    turn("telegram:1", user=ana.user, timings={"queued": 9000})
    clock.shift(1800)
    failed = turn("whatsapp:2", user=beto.user, error="Boom", timings={"queued": 90, "act": 10})
    turn("telegram:1", "hola", user=ana.user, llm_calls=1, timings={"queued": 20})
    feedback.thumb(failed, beto.user, "bad")

    def found(route, **filters):
        return len(boss.gets(f"/admin/{route}", **filters)["results"])

    assert [found("errors"), found("messages", hasError="true"), found("messages", hasError="false")] == [2, 2, 4]
    assert [found("messages", userId=ana.user.pk), found(f"users/{beto.user.pk}/chat"), found("users")] == [4, 2, 2]
    assert found("messages", channel="telegram", **{"from": "2026-03-18T12:10:00-03:00"}) == 2
    assert boss.gets("/admin/errors")["results"][0]["trace"]["error"] == "Boom"

    board = boss.gets("/admin/dashboard", hours=1000)
    assert [board[name] for name in ("hours", "messages", "active_users", "errors")] == [168, 6, 2, 1]
    assert (board["channels"], board["share_without_model"]) == ({"telegram": 2, "whatsapp": 1}, 0.3333)
    assert (board["latency"]["p50_ms"], board["latency"]["p95_ms"], board["ratings_by_day"][-1]["bad"]) == (
        100,
        9000,
        1,
    )
    assert boss.gets("/admin/chats/stats")["quality"]["score"] == 67


def test_usage_is_by_calendar_month(boss, ana):
    for month, day, model, user in (
        (2, 28, "a", None),
        (3, 1, "a", ana.user),
        (3, 1, "b", None),
        (3, 17, "a", ana.user),
    ):
        made = datetime(2026, month, day, tzinfo=UTC)
        ModelCall.objects.create(model=model, user=user, input_tokens=100, cost_micros=1500, created_at=made)
    usage = boss.gets("/admin/usage")

    assert (usage["month"], usage["input_tokens"], usage["cost_usd"]) == ("2026-03", 300, "0.004500")
    assert [(each["model"], each["calls"]) for each in usage["by_model"]] == [("a", 2), ("b", 1)]
    assert [each["email"] for each in usage["by_user"]] == ["ana@example.com", None]
    assert [each["day"] for each in usage["by_day"]] == ["2026-03-01", "2026-03-17"]
    assert boss.gets("/admin/usage", month="2026-02")["calls"] == 1


def test_each_reading_is_logged(boss, colaborador, ana):
    ana.says("hola")
    colaborador.does(web_id(ana), "open")
    boss.gets("/admin/messages")
    boss.gets(f"/admin/chats/{web_id(ana)}")

    assert list(ChatReading.objects.order_by("pk").values_list("reader_email", "user__email", "way")) == [
        ("colaborador@example.com", "ana@example.com", "inbox"),
        *[("boss@example.com", "ana@example.com", "API")] * 2,
    ]


def test_a_colaborador_sees_no_phone_number_or_email_anywhere(boss, colaborador, ana):
    ana.says("uber 4500, avísale a tia@example.org al +56 9 1111 2222")
    reply = turn(f"whatsapp:{PHONE}", f"soy el {PHONE}", user=ana.user, error=f"No route to {PHONE}")
    ChatMessage.objects.update(meta={"ref": "wamid.ENCODED", "author": "boss@example.com"})
    feedback.give(reply, ana.user, rating="bad", note="Write to tia@example.org")
    boss.patches(f"whatsapp:{PHONE}", admin_notes=f"Call {PHONE}", tags=["tia@example.org"])

    seen = [colaborador.browser.get(INBOX).text, colaborador.client.get("/admin/chats").text]
    for session_id, shown in zip(
        colaborador.lists(), (reply, ChatMessage.objects.filter(role="assistant")[0]), strict=True
    ):
        paths = [f"{INBOX}{session_id}/{tail}/" for tail in ("change", "earlier", f"trace/{shown.pk}")]
        responses = [
            *map(colaborador.browser.get, [*paths, f"/admin/chats/{session_id}"]),
            colaborador.does(session_id, "open"),
        ]
        assert [each.status_code for each in responses] == [200] * 5
        seen += [each.text for each in responses]

    assert re.findall(rf"(?:ana|tia|boss)@example|{PHONE[2:]}|1111 2222|wamid", "".join(seen)) == []
    assert colaborador.lists(user_identifier=PHONE[:6]) == colaborador.lists(q=PHONE[:6]) == []
    assert colaborador.lists(user_identifier="ana@") == []


@pytest.mark.parametrize(
    ("locale", "said", "hidden"),
    [
        ("es-CL", "mi fono es +56 9 8765 4321", r"8\.?765|4\.?321"),
        ("en-US", "paid the plumber, call (415) 867-5309", r"\b(867|5,?309)(00)?\b"),
    ],
)
def test_part_of_a_phone_that_was_taken_for_an_amount_is_masked_too(boss, colaborador, locale, said, hidden):
    person = Person(UserFactory(locale=locale))
    for message in (said, "ok", "taxi 250"):
        person.says(message)

    def shown_to(staff):
        messages = staff.gets(f"/admin/chats/web:{person.user.pk}")["messages"]
        return [str([each["content"], each["trace"]["reading"], each["trace"]["results"]]) for each in messages]

    assert re.search(hidden, shown_to(boss)[1])
    assert not any(re.search(hidden, each) for each in shown_to(colaborador))
    assert "250" in shown_to(colaborador)[-1]


def test_a_colaboradors_changes_keep_what_was_masked(boss, colaborador):
    turn(f"whatsapp:{PHONE}")
    boss.patches(f"whatsapp:{PHONE}", admin_notes=f"Call {PHONE}")
    (shown,) = colaborador.gets("/admin/chats")["results"]
    colaborador.does(shown["session_id"], "details", admin_notes=f"{shown['admin_notes']} today")
    colaborador.browser.post(INBOX, {"action": "archive", "index": 0, "_selected_action": [shown["session_id"]]})

    assert (stored(f"whatsapp:{PHONE}").admin_notes, stored(f"whatsapp:{PHONE}").status) == (
        f"Call {PHONE} today",
        "archived",
    )


@pytest.mark.parametrize(
    "contact",
    [
        *("+56 9 1234 5678", "+52 (55) 1234-5678", "912345678", "9 12345678", "912 345 678", "55 12 34 56 78"),
        *("(415) 555-0178", "415.555.0178", "1-800-555-0178", "mi cel es 12345678", "josé.p+1@correo.example.cl"),
    ],
)
def test_a_contact_is_masked(contact):
    assert re.fullmatch(r"ok (mi cel es )?(•••••78|j•••@•••), sí", mask(f"ok {contact}, sí"))


@pytest.mark.parametrize(
    "text", ["$15.000.000", "1,234,567.89", "2026-03-18 15:30", "auto 12500000", "2 @ 4500", "1 250 000"]
)
def test_amounts_and_dates_are_not_masked(text):
    assert mask(text) == text


def test_a_user_rates_only_their_own_replies(ana, stranger):
    ana.says("uber 4500")
    address = f"/chat/messages/{last_reply(ana).pk}/rating"

    assert stranger.post(address, {"rating": "bad"}).status_code == 404
    for rating in ("good", "bad", None):
        assert ana.post(address, {"rating": rating}).status_code == 200
        assert ana.client.get("/chat/history").json()["results"][-1]["rating"] == rating
        assert stored(web_id(ana)).all_tags == (["thumbs-down"] if rating == "bad" else [])


def test_a_thumb_alone_rates_the_last_reply_unless_it_answers_a_question(ana, chat):
    chat.says("uber 4500")
    entry = last_reply(ana)
    chat.says("👍")
    assert "equipo" in chat.says("👎🏽👎")
    assert Feedback.objects.values_list("message", "rating", "by_staff").get() == (entry.pk, "bad", False)

    chat.says("borra todos los gastos de hoy")
    chat.says("👍")
    assert (ana.ledger(), Feedback.objects.count()) == ([], 1)


def test_a_reaction_rates_the_reply_that_got_it_until_it_is_taken_back(ana, chat, telegram):
    chat.says("uber 4500")
    entry, reactions = last_reply(ana), {emoji: telegram.reaction(chat.id, emoji) for emoji in ("👎", "🎉", None)}
    chat.says("pan 1200")
    for emoji, expected in (("👎", [(entry.pk, "bad")]), ("🎉", [(entry.pk, "bad")]), (None, [])):
        chat.deliver(reactions[emoji])
        assert (chat.answer(), list(Feedback.objects.values_list("message", "rating"))) == ("", expected)
