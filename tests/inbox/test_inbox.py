import json
import re
from io import StringIO

import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bot.admin import right_reading
from bot.models import InboundMessage, OutboundMessage, Proposal
from bot.pipeline import tasks
from inbox import attachments, feedback, search
from inbox.models import (
    Attachment,
    AttachmentContent,
    ChatMessage,
    ChatReading,
    ChatSession,
    Feedback,
    ModelCall,
    Trace,
)
from tally.benchmarks import _chats
from tally.benchmarks import inbox as benchmark
from tests.inbox.chats import last_reply, stored, turn, web_id
from tests.people import work

INBOX = "/admin/inbox/chatsession/"
UNKNOWN = [{"name": "unknown", "data": {"reason": "not_understood"}}]


def reading(*calls):
    return json.dumps({"calls": [{"name": name, "fields": fields} for name, fields in calls]})


def test_the_worst_comes_first_and_then_the_newest(boss, ana):
    turn("telegram:old", days_ago=1)
    turn("telegram:failed", error="Boom", days_ago=9)
    turn("telegram:lost", results=UNKNOWN)
    turn("telegram:angry", "bot de mierda")
    feedback.thumb(turn("telegram:disliked", days_ago=5), ana.user, "bad")
    turn("telegram:recent")

    assert [each[9:] for each in boss.lists()] == ["failed", "disliked", "lost", "angry", "recent", "old"]
    assert boss.lists(order="newest")[-1] == "telegram:failed"


def test_filters_and_search(boss):
    turn("telegram:111", "Almuerzo en el CAFÉ Ñuñoa, $15.000", days_ago=3)
    turn("whatsapp:56911112222", "uber al cafetal", error="Boom")
    boss.patches("telegram:111", status="reviewed", tags=["revisión", "50%"])
    first, second = ["telegram:111"], ["whatsapp:56911112222"]

    assert boss.lists() == boss.lists(channel="whatsapp") == boss.lists(tag="error") == second
    assert boss.lists(status="reviewed") == boss.lists(tag="revisión") == boss.lists(tag="50%") == first
    assert boss.lists(user_identifier="1222") == boss.lists(date_from="2026-03-16") == second
    assert boss.lists(date_to="2026-03-15") == boss.lists(q="nunoa cafe") == boss.lists(q="15.000") == first
    assert boss.lists(q="café") == second + first
    for nothing in ({"tag": "revis"}, {"q": "\" OR * \\ ' & !"}, {"q": "uber almuerzo"}, {"user_identifier": "%"}):
        assert boss.lists(**nothing) == []
    assert "YYYY-MM-DD" in boss.browser.get(INBOX, {"date_from": "soon"}).text


def test_search_finds_a_common_word_in_every_session_and_follows_changes(boss, monkeypatch):
    monkeypatch.setattr(search, "_FEW", 2)
    replies = [turn(f"telegram:{number}", reply="listo") for number in range(5)]
    ChatMessage.objects.filter(pk=replies[0].pk).update(content="reworded")
    replies[1].delete()

    assert sorted(boss.lists(q="listo")) == ["telegram:2", "telegram:3", "telegram:4"]
    assert boss.lists(q="reworded") == ["telegram:0"]


def test_paging_misses_nothing_while_the_top_is_being_reviewed(boss, monkeypatch):
    monkeypatch.setattr("inbox.admin.listing._PAGE", 3)
    for number in range(8):
        turn(f"telegram:{number}", error="Boom" if number % 2 else "")
    ChatSession.objects.update(last_message_at=stored("telegram:0").last_message_at)
    seen, more = [], "?"
    while more:
        page = boss.browser.get(INBOX + more).context["cl"]
        seen, more = seen + [row.session.session_id for row in page.rows], page.more
        ChatSession.objects.filter(pk=seen[-1]).update(status="reviewed", trouble=0)

    assert sorted(seen) == [f"telegram:{number}" for number in range(8)]


@pytest.mark.parametrize("path", [INBOX, f"{INBOX}?q=pan", f"{INBOX}telegram:0/change/", "/admin/", "/admin/messages"])
def test_more_sessions_take_no_more_queries(boss, ana, path):
    counts = []
    for sessions in (1, 12):
        for number in range(sessions):
            feedback.give(turn(f"telegram:{number}", user=ana.user), boss.user, rating="good")
            ModelCall.objects.create(user=ana.user, model=f"model-{number}", cost_micros=5)
        with CaptureQueriesContext(connection) as queries:
            assert boss.browser.get(path).status_code == 200
        counts.append(len(queries))

    assert counts[0] == counts[1]


def test_a_conversation_opens_at_the_entry_that_was_corrected(boss, ana):
    ana.says("chirimbolo 2500")
    misfiled = last_reply(ana)
    ana.presses("Transporte")
    ana.says("pan 1200")

    assert boss.browser.get(f"{INBOX}{web_id(ana)}/change/").context["selected"] == misfiled.pk


def test_a_long_conversation_opens_at_its_trouble_or_at_what_was_searched_for(boss):
    wanted = turn("telegram:1", "Peluquería 9000", days_ago=2)
    failed = turn("telegram:1", error="Boom", days_ago=1)
    for number in range(31):
        turn("telegram:1", f"pan {number}")

    for words, reply in (("", failed), ("peluq", wanted)):
        pane = boss.does("telegram:1", "open", q=words).json()["pane"]
        assert re.search(r'data-id="(\d+)" data-form="[^"]*" aria-current', pane)[1] == str(reply.pk)
        assert "Skip to the latest" in pane


def test_a_search_opens_at_what_the_user_said_and_not_at_its_echo(boss, ana):
    ana.says("gasté 8.500 en Zorblax")
    misfiled = last_reply(ana)
    assert "Zorblax" in ana.says("no, eran 9.000")

    assert search.last_saying(stored(web_id(ana)), "zorblax").trace == misfiled.trace


def test_a_correction_is_stored_as_calls_proposes_a_change_and_leaves_the_ledger(boss, ana):
    ana.says("chirimbolo 2500")
    fields = {"amount": "2500", "type": "EXPENSE", "category": "Transporte", "description": "chirimbolo", "tags": ""}
    right = reading(("register_transaction", fields | {"posted_at": "2026-03-18"}))
    answer = boss.does(web_id(ana), f"feedback/{last_reply(ana).pk}", rating="bad", reading=right).json()

    given = Feedback.objects.get()
    assert (given.reason, given.right_calls[0]["arguments"]["category"]) == ("wrong_category", "transport")
    assert answer["proposal"]["id"] == Proposal.objects.get().pk
    assert boss.browser.get(answer["proposal"]["url"]).status_code == 200
    assert ana.ledger() == ["-2500 other"]

    boss.does(web_id(ana), f"feedback/{given.message_id}", rating="bad", reading=reading())
    assert Feedback.objects.values_list("reason", "right_calls").get() == ("nothing_to_write", [])


@pytest.mark.parametrize(
    ("right", "cause"),
    [
        (reading(("register_transaction", {"amount": "lots"})), "amount"),
        (reading(("register_transaction", {"amount": "5.400"})), "thousands"),
        (reading(("set_budget_cap", {})), "variable_cap_minor"),
        (reading(("dance", {})), "dance"),
        ('{"calls": [1]}', "could not be read"),
    ],
)
def test_a_reading_that_no_tool_would_take_is_refused(boss, right, cause):
    response = boss.does("telegram:1", f"feedback/{turn('telegram:1').pk}", rating="bad", reading=right)

    assert (response.status_code, Feedback.objects.count()) == (400, 0)
    assert cause in response.json()["error"]["message"]


def test_the_form_builds_nested_arguments():
    rows = [
        {
            "name": "split_transaction",
            "fields": {"parts.0.amount": "5", "parts.0.category": "Pets", "transaction_id": "7"},
        },
        {"name": "update_last_transaction", "fields": {"patch.tags": "a, b"}},
    ]

    assert [call["arguments"] for call in right_reading.from_form(rows)] == [
        {"parts": [{"category": "pets", "amount": "5"}], "transaction_id": 7},
        {"patch": {"tags": ["a", "b"]}},
    ]


def test_two_reviewers_do_not_collide(boss, colaborador, clock):
    reply = turn("telegram:1")
    boss.does("telegram:1", "open")

    assert "The Boss is reviewing" in colaborador.does("telegram:1", "open").json()["pane"]
    assert colaborador.does("telegram:1", "status", status="reviewed", through=reply.pk).status_code == 409
    assert colaborador.does("telegram:1", f"feedback/{reply.pk}", rating="good").status_code == 409
    colaborador.browser.post(INBOX, {"action": "archive", "index": 0, "_selected_action": ["telegram:1"]})
    assert stored("telegram:1").status == "new"

    colaborador.does("telegram:1", "open", take_over=1)
    assert boss.does("telegram:1", "hold").json()["is_taken"]
    clock.shift(181)
    assert boss.does("telegram:1", "status", status="reviewed", through=reply.pk).json()["status"] == "reviewed"


def test_bulk_actions_reach_the_selected_or_all_that_match(boss):
    for session_id in ("telegram:1", "telegram:2", "whatsapp:3"):
        turn(session_id, error="Boom")
    chosen = {"index": 0, "_selected_action": ["telegram:1"]}
    boss.browser.post(INBOX, chosen | {"action": "add_tag", "new_tag": "vip"})
    boss.browser.post(f"{INBOX}?channel=telegram&q=pan", chosen | {"action": "mark_reviewed", "select_across": 1})

    assert (boss.lists(), boss.lists(tag="vip")) == (["whatsapp:3"], ["telegram:1"])
    assert (stored("telegram:2").trouble, stored("telegram:1").all_tags) == (0, ["vip", "error"])


def test_staff_answer_on_the_persons_channel_marked_as_staff(boss, colaborador, ana, chat):
    chat.says("hola")
    ana.says("hola")
    boss.patches(chat.conversation_id, status="reviewed")
    assert colaborador.does(chat.conversation_id, "answer", text="Hola").status_code == 403
    assert boss.does(chat.conversation_id, "answer", text=" ").status_code == 400
    for session_id in (chat.conversation_id, web_id(ana)):
        boss.does(session_id, "answer", text="Ya está {arreglado}")
    work()

    assert chat.replies[-1] == "Del equipo de Tally:\nYa está {arreglado}"
    assert stored(chat.conversation_id).status == "reviewed"
    assert ana.client.get("/chat/history").json()["results"][-1]["by_staff"]


def test_staff_see_that_there_was_a_file_and_cannot_open_it(boss, ana):
    ana.says("pan 900")
    file = attachments.store(ana.user, b"a private picture", name="biopsia.png", media_type="image/png")
    Attachment.objects.update(message=last_reply(ana))

    page = boss.browser.get(f"{INBOX}{web_id(ana)}/change/").text

    assert "A picture, which only its owner can open" in page
    assert not any(private in page for private in (file.name, str(file.pk)))
    for address in (f"{INBOX}{web_id(ana)}/file/{file.pk}/", f"/chat/files/{file.pk}"):
        assert b"a private picture" not in boss.browser.get(address, follow=True).content


def test_deleting_a_session_deletes_its_messages_and_files_and_repeats_no_entry(boss, ana, chat):
    chat.says("uber secreto 4500")
    attachments.store(ana.user, b"<script>", name="a.html", media_type="text/html")
    Attachment.objects.update(message=last_reply(ana))
    boss.does(chat.conversation_id, "open")
    boss.does(chat.conversation_id, "delete", post="yes")
    chat.deliver(chat.update)
    work()

    assert not any(each.objects.exists() for each in (ChatSession, ChatMessage, Trace, AttachmentContent))
    assert not any(each.objects.filter(text__contains="secreto") for each in (InboundMessage, OutboundMessage))
    assert (ana.ledger(), ChatReading.objects.count()) == (["-4500 transport"], 1)


def test_idle_sessions_are_archived_unless_they_have_notes(boss):
    for name, days_ago in (("old", 91), ("noted", 91), ("seen", 91), ("recent", 89)):
        turn(f"telegram:{name}", days_ago=days_ago)
    boss.patches("telegram:noted", admin_notes="Call back")
    boss.patches("telegram:seen", status="reviewed")

    call_command("archive_old_chat_sessions", "--dry-run", stdout=(said := StringIO()))
    assert ("Would archive 2 sessions" in said.getvalue(), boss.lists(status="archived")) == (True, [])
    tasks.archive_old_chat_sessions()
    assert sorted(boss.lists(status="archived")) == ["telegram:old", "telegram:seen"]
    assert settings.CELERY_BEAT_SCHEDULE["archive_old_chat_sessions"]["schedule"] == 24 * 3600
    call_command("archive_old_chat_sessions", "--days", "30", stdout=said)
    turn("telegram:old")
    assert sorted(boss.lists()) == ["telegram:noted", "telegram:old"]


def test_markup_is_text_on_every_page(boss, ana):
    markup = "\"'></textarea><img src=x>"
    ana.user.full_name = markup
    ana.user.save()
    calls = [{"name": "register_transaction", "arguments": {"category": markup}}]
    read = {
        "rule": markup,
        "calls": calls,
        "explanation": {"why": markup, "pieces": [{"text": markup, "means": markup}]},
    }
    results = [{"name": markup, "data": {markup: markup}}]
    reply = turn("telegram:1", markup, reply=markup, user=ana.user, reading=read, results=results, error=markup)
    feedback.give(reply, ana.user, rating="bad", note=markup, better_reply=markup, right_calls=calls)
    ModelCall.objects.create(model=markup, correlation_id=reply.trace.correlation_id)
    boss.patches("telegram:1", tags=[markup], admin_notes=markup)
    filters = dict.fromkeys(["q", "tag", "user_identifier"], markup)

    pages = [
        boss.browser.get(path).text
        for path in (INBOX, f"{INBOX}telegram:1/change/", "/admin/", "/admin/inbox/feedback/")
    ]
    pages += [boss.browser.get(INBOX, filters).text, *boss.does("telegram:1", "open").json().values()]
    pages += boss.browser.get(f"{INBOX}telegram:1/trace/{reply.pk}/").json().values()
    for page in pages:
        assert "&lt;img src=x&gt;" in page
        assert "<img src=x" not in page


def test_the_benchmarks_sessions_fill_each_page_with_no_more_queries(boss, monkeypatch):
    monkeypatch.setattr(benchmark, "_TRIES", 1)
    queries = []
    for first, end in ((0, 10), (10, 60)):
        _chats.fill(first, end)
        queries.append([benchmark.load(boss.browser, path).queries for path in benchmark.PAGES.values()])

    assert ChatMessage.objects.count() == 10 * ChatSession.objects.count() == 600
    assert queries[0] == queries[1]
