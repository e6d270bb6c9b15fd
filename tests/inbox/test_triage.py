import threading
from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from inbox import feedback, review, transcripts
from inbox.models import ChatMessage, ChatSession
from inbox.signs import as_tags
from inbox.tone import tone_of
from tests.inbox.chats import turn


def session():
    return ChatSession.objects.get()


def last_reply():
    return ChatMessage.objects.filter(role="assistant").last()


@pytest.mark.parametrize(
    ("messages", "tags"),
    [
        (["uber 4500", "pan 1200", "gracias"], []),
        (["chirimbolo 2500"], ["unfiled"]),
        (["uber 4500", "no, eran 5400"], ["corrected"]),
        (["uber 4500", "deshacer", "deshacer"], ["corrected"]),
        (["asdf qwer"], ["not-understood"]),
        (["mañana voy a gastar 5000 en pan"], []),
        (["uber 4500", "uber  4500"], ["repeated"]),
        (["uber 4500", "eres un INÚTIL"], ["not-understood", "angry"]),
    ],
)
def test_trouble_becomes_tags(ana, messages, tags):
    for message in messages:
        ana.says(message)

    assert as_tags(session().trouble) == session().all_tags == tags


@pytest.mark.parametrize(
    ("traced", "tags"),
    [
        ({"results": [{"name": "get_price", "error": {"code": "EXECUTION_ERROR"}}]}, ["error"]),
        ({"results": [{"name": "set_budget", "error": {"code": "VALIDATION_ERROR"}}]}, []),
        ({"reading": {"model": {"failed_because": "timed out"}}}, ["error"]),
    ],
)
def test_a_failure_is_an_error_and_a_refusal_is_not(db, traced, tags):
    reply = turn("telegram:1", timings={"queued": 30, "understand": 10, "slow": 900, "act": 5}, **traced)

    assert (session().all_tags, reply.trace.latency_ms) == (tags, 935)


def test_a_habit_is_no_repeat_and_a_late_correction_is_no_trouble(ana, clock):
    for message in ("café 2000", "café 2000", "no, eran 2500"):
        ana.says(message)
        clock.shift(900)

    assert session().all_tags == []


def test_a_session_has_a_sentiment_a_topic_and_a_quality(ana):
    for message in ("uber 4500", "asdf qwer", "presupuesto de 300 lucas", "gracias"):
        ana.says(message)

    assert (session().sentiment, session().topic, session().quality) == ("positive", "budgets", 75)
    feedback.thumb(last_reply(), ana.user, "bad")
    assert session().quality == 50
    feedback.thumb(last_reply(), ana.user, None)
    assert (session().quality, session().all_tags) == (75, ["not-understood"])


@pytest.mark.parametrize(
    ("text", "tone"),
    [
        ("Mierdaaaa, otra vez", "angry"),
        ("this is useless, thanks", "angry"),
        ("no!😡", "angry"),
        ("eso está mal", "negative"),
        ("qué???", "negative"),
        ("Thank you", "positive"),
        ("bolsas de basura 2500", None),
        ("computador 500000", None),
        ("SUPER LIDER 15000!!", None),
    ],
)
def test_tone(text, tone):
    assert tone_of(text) == tone


def test_reviewing_clears_the_trouble_and_a_thumbs_down_brings_it_back(ana, clock):
    ana.says("asdf qwer")
    review.mark_reviewed(session(), last_reply().pk)
    assert (session().status, session().trouble, session().all_tags) == ("reviewed", 0, ["not-understood"])

    clock.shift(5)
    feedback.thumb(last_reply(), ana.user, "bad")
    assert (session().status, as_tags(session().trouble)) == ("new", ["thumbs-down"])


def test_a_message_that_the_reviewer_had_not_seen_keeps_the_session_new(ana):
    ana.says("asdf qwer")
    seen = last_reply().pk
    ana.says("chirimbolo 2500")
    review.mark_reviewed(session(), seen)

    assert (session().status, as_tags(session().trouble), session().reviewed_through) == ("new", ["unfiled"], seen)


def test_so_does_a_thumbs_down_that_came_while_it_was_open(ana):
    ana.says("uber 4500")
    opened = timezone.now()
    feedback.thumb(last_reply(), ana.user, "bad")
    review.mark_reviewed(session(), last_reply().pk, seen_at=opened)

    assert (session().status, as_tags(session().trouble)) == ("new", ["thumbs-down"])


def test_the_database_refuses_an_unknown_status_or_role(ana):
    ana.says("hola")
    for rows, change in ((ChatSession.objects, {"status": "done"}), (ChatMessage.objects, {"role": "bot"})):
        with pytest.raises(IntegrityError), transaction.atomic():
            rows.update(**change)


@pytest.mark.django_db(transaction=True)
def test_racing_first_messages_make_one_session():
    start, now = threading.Barrier(6), timezone.now()

    def write(number):
        line = ChatMessage(role="user", content=f"line {number}", sent_at=now + timedelta(seconds=number))
        start.wait()
        transcripts.append("telegram:1", [line], user=None, identifier="1")
        connection.close()

    threads = [threading.Thread(target=write, args=[number]) for number in range(6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()

    assert (session().messages.count(), session().last_message_at) == (6, now + timedelta(seconds=5))
