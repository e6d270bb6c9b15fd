import pytest

from accounts.errors import Unavailable
from tests.bot.llm.helpers import PUZZLING, SURE, UNSURE, records
from tests.fakes.models import says


def chunks(events):
    return [event["text"] for event in events if event["type"] == "chunk"]


def test_a_plain_reply_is_one_chunk_and_a_repeat_gets_it_again(ana):
    events = ana.streams(SURE, message_id="1")

    assert [event["type"] for event in events] == ["chunk", "done"]
    assert chunks(events) == [events[1]["reply"]]
    assert ana.streams(SURE, message_id="1") == events
    assert ana.ledger() == ["-15000 groceries"]


def test_a_models_reply_comes_a_sentence_at_a_time(ana, model):
    model.will(records(), says("¡Ya! Anoté $15.000 del súper. Buen provecho."))

    events = ana.streams(UNSURE)

    assert chunks(events) == ["¡Ya!", " Anoté $15.000 del súper.", " Buen provecho."]
    assert (events[-1]["reply"], events[-1]["llm_calls"]) == ("".join(chunks(events)), 2)


@pytest.mark.parametrize(
    "answer",
    [
        says("Hola de nuevo. Te quedan $99.000. Chao."),
        says("Hola de nuevo. Ya lo guardé. Chao."),
        says("Hola de nuevo. Como te iba dic", is_cut=True),
    ],
    ids=["an invented figure", "a false claim", "a cut"],
)
def test_what_fails_the_check_is_never_shown(ana, model, answer):
    model.will(answer)

    *shown, last, done = ana.streams(PUZZLING)

    assert chunks(shown) == ["Hola de nuevo."]
    assert last == {"type": "chunk", "text": done["reply"], "replace": True}
    assert done["reply"].startswith("No te entendí")


def test_a_refused_message_gets_the_usual_error(ana, client):
    refused = ana.post("/chat/stream", {"message": "x" * 5000}, headers={"Accept": "text/event-stream"})

    assert (refused.status_code, refused.json()["error"]["code"]) == (400, "VALIDATION_ERROR")
    assert client.post("/chat/stream", {"message": "hola"}, content_type="application/json").status_code == 401


def test_a_failure_after_the_stream_began_is_an_event(ana, monkeypatch):
    def stuck(*_):
        raise Unavailable("Later.", saved=True)

    monkeypatch.setattr("bot.pipeline.turns.take_turn", stuck)

    assert [(event["type"], event["error"]["details"]) for event in ana.streams(SURE)] == [("error", {"saved": True})]
