"""What every channel must do. A new one adds its fake's chat to CHATS, and nothing else."""

import logging

import pytest
from django.test import Client

from accounts.models import ChannelLink
from bot.channels import FetchError, FileTooLarge, pushing_channel, pushing_channels
from bot.messages import Button, Kind, Reply
from bot.models import InboundMessage, OutboundMessage
from bot.pipeline import outbox
from bot.pipeline.gestures import reactions
from bot.pipeline.notices import notify
from inbox import attachments
from tally.logs import JSONFormatter
from tests.fakes.server import Upload
from tests.people import TelegramChat, WhatsAppChat, work
from tests.services import free_port

CHATS = {"telegram": TelegramChat, "whatsapp": WhatsAppChat}
PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
PDF = Upload("cartola.pdf", "application/pdf", b"%PDF-1.7\r\n" + bytes(range(256)) * 8)


@pytest.fixture(params=CHATS)
def newcomer(request, db, clock):
    return CHATS[request.param](request.getfixturevalue(request.param), 81)


@pytest.fixture
def chat(ana, newcomer):
    return newcomer.link(ana)


@pytest.fixture
def channel(newcomer):
    return pushing_channel(newcomer.service.name)


def received(chat, update):
    chat.deliver(update)
    return InboundMessage.objects.last()


def take_down(chat, settings):
    for name, value in chat.service.settings.items():
        if value == chat.service.url:
            setattr(settings, name, f"http://127.0.0.1:{free_port()}")


def test_every_channel_is_held_to_this():
    assert {channel.name for channel in pushing_channels()} == CHATS.keys()


def test_an_entry_is_recorded_once_on_its_own_day_and_gets_one_answer(ana, chat):
    chat.says("hola")
    update = chat.writes("ayer uber 4500", date=1773500000)  # 14 March
    chat.deliver(update)
    chat.answer()
    chat.deliver(update)
    chat.answer()

    assert [(each["date"], each["source"]) for each in ana.entries()] == [("2026-03-13", chat.service.name)]
    assert len(chat.replies) == 2


def test_a_webhook_without_its_proof_is_refused(chat):
    path, body, headers = chat.service.webhook_request(chat.service.message(chat.id, "uber 4500"))
    for wrong in ({}, dict.fromkeys(headers, "wrong"), dict.fromkeys(headers, "ñ")):
        assert Client().post(path, body, content_type="application/json", headers=wrong).status_code == 403
    assert not InboundMessage.objects.exists()


def test_what_cannot_be_read_is_answered_and_blocks_nothing(ana, chat):
    assert "NUL" in chat.says("uber\x00 4500 \ud83d")
    assert chat.says(location={"latitude": 1, "longitude": 2})
    chat.says("pan 1200")

    assert ana.ledger() == ["-1200 groceries"]


def test_every_button_can_be_reached_and_works(ana, chat):
    chat.says("uber 4500")
    entry = chat.last
    chat.presses("Categoría")
    while "Viajes" not in chat.buttons():
        chat.presses("Más opciones…")
    chat.presses("Viajes")
    assert ana.ledger() == ["-4500 travel"]

    chat.presses("Deshacer", entry)
    assert ana.ledger() == []


def test_a_long_question_arrives_whole_with_its_buttons_last(chat):
    chat.says("hola")
    text = "\n".join(f"línea {number} <b>*&" for number in range(600))
    outbox.add(chat.conversation_id, Reply(text, (Button("Sí", "yes:1"),), awaiting_input=True))

    assert chat.answer() == text
    assert [bool(chat.buttons(each)) for each in chat.service.sent_to(chat.id)[-2:]] == [False, True]


def test_a_burst_is_paced_so_that_the_service_refuses_none(chat, channel, clock):
    clock.move_to(1773846000, tick=False)
    chat.says("hola")
    pace = channel.pace(chat.external_id)
    for number in range(pace.burst + 3):
        outbox.add(chat.conversation_id, Reply(str(number)))
    work()
    assert len(chat.replies) == pace.burst

    clock.shift(pace.seconds * 4)
    work()
    assert chat.replies[1:] == [str(number) for number in range(pace.burst + 3)]
    assert set(OutboundMessage.objects.values_list("attempts", flat=True)) == {1}


def test_a_reply_outlasts_an_outage_and_no_secret_is_logged_or_kept(chat, settings, clock, caplog):
    caplog.set_level(logging.DEBUG)
    caplog.handler.setFormatter(JSONFormatter())
    take_down(chat, settings)
    assert chat.says("uber 4500") == ""
    written = caplog.text + OutboundMessage.objects.get().error

    for name, value in chat.service.settings.items():
        setattr(settings, name, value)
    clock.shift(2)
    assert chat.answer().startswith("Anoté $4.500")
    assert "no answer" in written
    assert not [secret for secret in chat.service.secrets if secret in written + caplog.text]


def test_a_code_from_the_web_links_the_chat(ana, newcomer):
    link = ana.post("/auth/create-link-token", {"channel": newcomer.service.name}).json()

    assert link["url"].endswith(link["code"])
    assert link["qr"].startswith("data:image/svg+xml")
    assert "ana@example.com" in newcomer.says(f"/start {link['code']}")
    assert ChannelLink.objects.values_list("external_id", "name").get() == (newcomer.external_id, "Test")


def test_a_reaction_gets_no_reply_and_leads_to_its_line(chat):
    answer = chat.says("uber 4500")
    assert chat.reacts("👎") == ""
    thumb = InboundMessage.objects.last()
    notify(chat.conversation_id, Reply("A notice"), user=None)
    work()
    chat.reacts("")
    taken_back = InboundMessage.objects.last()

    assert (thumb.kind, thumb.text, reactions.reacted_to(thumb).content) == (Kind.REACTION, "👎", answer)
    assert (taken_back.text, reactions.reacted_to(taken_back).content) == ("", "A notice")


class TestFiles:
    @pytest.mark.parametrize(
        "upload", [PDF, Upload("photo.jpg", "image/jpeg", b"\xff\xd8photo"), Upload("voice.ogg", "audio/ogg", b"OggS")]
    )
    def test_one_comes_with_its_caption_and_is_fetched(self, chat, channel, upload):
        message = received(chat, chat.service.file(chat.id, upload, "almuerzo"))
        file = message.details["file"]

        assert (message.kind, message.text) == (Kind.FILE, "almuerzo")
        assert (file["name"], file["media_type"], file["size"]) == (upload.name, upload.media_type, 0)
        assert channel.fetch(file) == upload.content

    @pytest.mark.parametrize("claimed", [None, 10, len(PDF.content)])
    def test_one_past_the_limit_is_refused_whatever_it_claims(self, chat, channel, settings, claimed):
        settings.MAX_UPLOAD_BYTES = len(PDF.content) - 1
        message = received(chat, chat.service.file(chat.id, PDF._replace(size=claimed)))

        with pytest.raises(FileTooLarge):
            channel.fetch(message.details["file"])

    def test_a_missing_one_is_final_and_an_outage_is_not(self, chat, channel, settings):
        with pytest.raises(FetchError) as missing:
            channel.fetch({"id": "404"})
        take_down(chat, settings)
        with pytest.raises(FetchError) as outage:
            channel.fetch({"id": "404"})

        assert (missing.value.final, outage.value.final) == (True, False)
        assert not [secret for secret in chat.service.secrets if secret in str(outage.value)]

    @pytest.mark.parametrize(
        ("name", "media_type", "content", "buttons"),
        [("mes.png", "image/png", PNG, (Button("Sí", "yes:1"),)), ("gastos.csv", "text/csv", b"a,b\r\n1,2\r\n", ())],
    )
    def test_one_goes_out_in_one_message_with_its_caption(self, ana, chat, name, media_type, content, buttons):
        chat.says("hola")
        kept = attachments.store(ana.user, content, name=name, media_type=media_type)
        outbox.add(chat.conversation_id, Reply("Tu mes", buttons, attachment_id=kept.pk))

        assert chat.answer() == "Tu mes"
        assert (chat.file(chat.last).name, chat.file(chat.last).content) == (name, content)
        assert len(chat.buttons()) == len(buttons)

    def test_text_past_a_caption_follows_the_file(self, ana, chat):
        chat.says("hola")
        kept = attachments.store(ana.user, PNG, name="mes.png", media_type="image/png")
        text = "\n".join(["x" * 600] * 3)
        outbox.add(chat.conversation_id, Reply(text, attachment_id=kept.pk))

        assert chat.answer() == text
        assert [bool(chat.file(each)) for each in chat.service.sent_to(chat.id)[1:]] == [True, False]
