"""Several chats, deleting what was said, and receipts added to an entry."""

from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from PIL import Image

from bot.models import InboundMessage, OutboundMessage
from bot.pipeline import tasks
from inbox import attachments
from inbox.models import Attachment, ChatMessage, ChatSession, Trace


def history(person, **query):
    return person.client.get("/chat/history", query).json()


def titles(person):
    return [chat["title"] for chat in person.rows("chats")]


def everything_said():
    kept = (ChatMessage, ChatSession, InboundMessage, OutboundMessage, Trace)
    return str([list(model.objects.values()) for model in kept])


def test_each_chat_has_its_own_question_history_and_undo(ana):
    trip = ana.post("/api/chats").json()["id"]
    ana.says("pagué la luz")
    ana.says("uber 4500", chat_id=trip)
    ana.says("32.500")
    ana.says("deshacer", chat_id=trip)

    assert ana.ledger() == ["-32500 utilities"]
    assert [line["content"] for line in history(ana, chat_id=trip)["results"]][::2] == ["uber 4500", "deshacer"]
    assert titles(ana) == ["", "uber 4500"]
    for chat_id in ("main", trip):
        ana.client.patch(f"/api/chats/{chat_id}", {"title": chat_id.upper()}, "application/json")
    assert titles(ana) == ["MAIN", trip.upper()]


def test_nobody_else_reaches_a_chat_or_its_messages(ana, stranger):
    chat_id = ana.post("/api/chats", {"title": "mine"}).json()["id"]
    ana.says("uber 4500", chat_id=chat_id)

    tries = [
        stranger.post("/chat", {"message": "undo", "chat_id": chat_id}),
        stranger.client.get("/chat/history", {"chat_id": chat_id}),
        stranger.client.patch(f"/api/chats/{chat_id}", {"title": "x"}, "application/json"),
        stranger.client.delete(f"/api/chats/{chat_id}"),
        stranger.client.delete(f"/chat/messages/{ChatMessage.objects.first().pk}"),
    ]

    assert [response.status_code for response in tries] == [404] * 5
    assert titles(stranger) == [""]


@pytest.mark.parametrize("is_main", [True, False])
def test_a_deleted_chat_leaves_its_entries_and_no_copy_of_its_words(ana, is_main):
    chat_id = "main" if is_main else ana.post("/api/chats").json()["id"]
    ana.says("chirimbolo 4500", chat_id=chat_id, message_id="once")
    ana.says("muéstrame el mes", chat_id=chat_id)

    assert ana.client.delete(f"/api/chats/{chat_id}").status_code == 204

    assert "chirimbolo" not in everything_said()
    assert not Attachment.objects.exists()
    assert titles(ana) == [""]
    ana.says("chirimbolo 4500", message_id="once")
    assert ana.ledger() == ["-4500 other"]


def test_a_deleted_message_takes_its_files_and_copies_and_no_other(ana):
    ana.says("muéstrame el mes")
    ana.says("uber 900")
    ana.says("muéstrame el mes")
    ana.says("chirimbolo 4500")
    lines = history(ana)["results"]

    for line in lines[-3:]:
        assert ana.client.delete(f"/chat/messages/{line['id']}").status_code == 204

    assert history(ana)["results"] == lines[:-3]
    assert ana.client.get(lines[-3]["attachments"][0]["url"]).status_code == 404
    assert "chirimbolo" not in everything_said()
    assert len(ana.ledger()) == 2


def test_history_pages_backwards(ana):
    for amount in (100, 200, 300):
        ana.says(f"uber {amount}")

    last = history(ana, limit=4)
    before = ana.client.get(last["next"]).json()

    assert [line["content"] for line in before["results"] + last["results"]][::2] == [
        "uber 100",
        "uber 200",
        "uber 300",
    ]
    assert before["next"] is None


def test_a_receipt_is_added_to_an_entry_kept_and_served_to_its_owner_alone(ana, stranger, clock):
    ana.spends(4500)
    address, picture = f"/api/transactions/{ana.entries()[0]['id']}/receipt", BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "PNG")

    def put(person, content):
        form = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("r.png", content, "image/png")})
        return person.client.put(address, form, MULTIPART_CONTENT).status_code

    assert [put(ana, b"<script>"), put(stranger, picture.getvalue())] == [400, 404]
    assert [put(ana, picture.getvalue()), put(ana, picture.getvalue())] == [204, 204]
    assert (ana.client.get(address).content, stranger.client.get(address).status_code) == (picture.getvalue(), 404)
    assert b'"r.png"' in ana.client.get("/api/exports/json").getvalue()
    assert ana.client.delete(address).status_code == 204
    assert not Attachment.objects.exists()

    put(ana, picture.getvalue())
    clock.shift(30 * 86_400)
    tasks.purge_expired()
    assert Attachment.objects.count() == 1


@pytest.mark.parametrize("message_id", ["12-34", "1234", "wamid.Ab=="])
def test_the_file_that_an_entry_was_made_from_is_its_receipt_and_no_other_entrys(ana, message_id):
    for text, its_id in (("pan 1200", message_id), ("uber 4500", "56-78")):
        ana.post("/chat", {"message": text, "message_id": its_id})
    file = attachments.store(ana.user, b"%PDF-1.4", name="boleta.pdf", media_type="application/pdf")
    ChatMessage.objects.get(content="pan 1200").attachments.add(file)

    answers = {
        each["amount_minor"]: ana.client.get(f"/api/transactions/{each['id']}/receipt") for each in ana.entries()
    }

    assert {minor: answer.status_code for minor, answer in answers.items()} == {1200: 200, 4500: 404}
