"""Voice notes, receipts, charts and exports, on the web and in the chats."""

import io

import pytest
from PIL import Image

from bot.media import ocr, speech
from inbox.models import Attachment, AttachmentContent, ChatMessage, ChatSession, ModelCall
from tests.bot.llm.helpers import UNSURE, records
from tests.bot.media.files import boleta_upload, saved, wav
from tests.fakes.models import calls, fails, says
from tests.fakes.server import Upload

CLIP = Upload("voice.ogg", "audio/ogg", b"OggS\x00" + bytes(200))
PHOTO = Upload("photo.jpg", "image/jpeg", saved(Image.new("RGB", (300, 500), "white"), "JPEG"))
SEEN = calls("report_receipt", is_receipt=True, merchant="Jumbo", date="2026-03-17", total=12990, currency="CLP")


@pytest.fixture(autouse=True)
def _no_local_engines(monkeypatch):
    monkeypatch.setattr(speech, "is_installed", lambda: False)
    monkeypatch.setattr(ocr, "is_installed", lambda: False)


@pytest.fixture(params=["chat", "whatsapp_chat"])
def any_chat(request):
    return request.getfixturevalue(request.param)


class TestVoiceNotes:
    def test_on_every_channel_the_reply_shows_what_was_heard(self, ana, any_chat, model):
        any_chat.says("pan 1200")
        model.will(says("Gasté 15 lucas en el súper."))

        assert any_chat.sends(CLIP).startswith("Oí: “Gasté 15 lucas en el súper.”\nAnoté $15.000")
        assert ana.ledger() == ["-1200 groceries", "-15000 groceries"]
        sent = model.requests[0]
        assert (sent["model"], sent["file"], "language" in sent) == (
            "gpt-transcribe",
            ("voice.ogg", CLIP.content),
            False,
        )
        assert ModelCall.objects.get().cost_micros > 0

    def test_also_when_the_model_reads_it_or_nobody_understands(self, ana, model):
        model.will(says(UNSURE), records(), says("Anoté $15.000."), says("Zarpazo cuántico."), fails(500))

        assert ana.uploads(CLIP) == f"Escuché: “{UNSURE}”\nAnoté $15.000."
        assert ana.uploads(CLIP).startswith("Oí: “Zarpazo cuántico.”\nNo te entendí")

    def test_one_can_answer_a_question(self, ana, model):
        ana.says("pagué la luz")
        model.will(says("32 lucas"))

        ana.uploads(CLIP)

        assert ana.ledger() == ["-32000 utilities"]

    def test_gemini_hears_it_in_a_chat(self, ana, gemini):
        gemini.will(says("uber 4500"))

        ana.uploads(CLIP)

        assert ana.ledger() == ["-4500 transport"]
        assert gemini.requests[0]["messages"][0]["content"][1]["input_audio"]["format"] == "ogg"

    def test_the_local_engine_stands_in_for_a_provider_that_fails(self, ana, model, monkeypatch):
        monkeypatch.setattr(speech, "is_installed", lambda: True)
        monkeypatch.setattr(speech, "transcribe", lambda *_: "uber 4500")
        model.will(fails(500))

        assert "Anoté $4.500" in ana.uploads(CLIP)

    @pytest.mark.parametrize("heard", ["", "Subtítulos realizados por la comunidad de Amara.org"])
    def test_silence(self, ana, model, heard):
        model.will(says(heard))

        assert ana.uploads(Upload("a.wav", "audio/wav", wav(bytes(3200)))).startswith("No escuché nada")

    def test_with_no_engine_it_says_what_to_install(self, ana):
        assert "faster-whisper" in ana.uploads(CLIP)

    def test_a_repeat_is_neither_heard_nor_recorded_again(self, ana, model):
        model.will(says("uber 4500"))

        assert ana.uploads(CLIP, message_id="1") == ana.uploads(CLIP, message_id="1")
        assert (ana.ledger(), Attachment.objects.count()) == (["-4500 transport"], 1)


class TestReceipts:
    def test_it_is_proposed_one_tap_records_it_and_the_picture_stays(self, ana, any_chat, model):
        model.will(SEEN)

        assert any_chat.sends(PHOTO) == "¿Anoto $12.990 en Supermercado (Jumbo), ayer?"
        assert ana.ledger() == []
        assert model.requests[0]["messages"][0]["content"][1]["image_url"]["url"].startswith("data:image/jpeg;base64,")

        any_chat.presses("Sí")
        (entry,) = ana.entries()
        assert ana.client.get(f"/api/transactions/{entry['id']}/receipt").content == PHOTO.content

    def test_a_pdf_with_its_text_needs_no_engine_and_a_caption_adds_to_it(self, ana):
        reply = ana.uploads(boleta_upload(), message="con la visa")

        assert reply == "¿Anoto $12.990 en Salud (Farmacia La Esquina), con Visa, el 16 de marzo?"

    def test_a_caption_that_is_a_whole_entry_comes_first(self, ana):
        ana.uploads(PHOTO, message="almuerzo 8500")

        assert ana.ledger() == ["-8500 food"]

    def test_several_can_be_confirmed_later_and_each_only_once(self, ana, clock):
        offers = [ana.uploads(boleta_upload(total)) and ana.last for total in ("12.990", "13.500")]
        clock.shift(1800)

        replies = [ana.presses("Sí", offer) for offer in offers * 2]

        assert ana.ledger() == ["-12990 health", "-13500 health"]
        assert all("ya está anotada" in reply for reply in replies[2:])
        assert "ya tienes un movimiento por el mismo monto" in ana.uploads(boleta_upload())

    def test_another_user_cannot_confirm_it(self, ana, beto):
        ana.uploads(boleta_upload())

        assert "ya no sirve" in beto.presses("Sí", ana.last)

    @pytest.mark.parametrize(
        "answer",
        [calls("report_receipt", is_receipt=False), says('{"total": "a cat"}'), calls("report_receipt", total=-5)],
    )
    def test_a_cat_that_the_model_then_fails_to_describe(self, ana, model, answer):
        model.will(answer, fails(500))

        assert ana.uploads(PHOTO).startswith("No veo una compra")

    def test_with_no_engine_it_says_what_to_install(self, ana):
        assert "rapidocr" in ana.uploads(PHOTO)


class TestBadFiles:
    @pytest.mark.parametrize(
        ("upload", "answer"),
        [
            (Upload("a.jpg", "image/jpeg", b"just text"), "no es lo que dice ser"),
            (Upload("a.jpg", "image/jpeg", PHOTO.content[:300]), "dañado"),
            (Upload("a.csv", "text/csv", b""), "vacío"),
            (Upload("a.bin", "application/octet-stream", bytes(range(256))), "No sé leer ese tipo"),
            (Upload("a.txt", "text/plain", b"Dear diary"), "no parece del banco"),
        ],
    )
    def test_each_gets_a_plain_answer(self, ana, upload, answer):
        assert answer in ana.uploads(upload)
        assert ana.ledger() == []

    def test_a_huge_pixel_count_goes_to_no_model(self, ana, model):
        huge = Upload("a.png", "image/png", saved(Image.new("1", (12_000, 12_000))))

        assert "demasiados píxeles" in ana.uploads(huge)

    def test_over_the_limit(self, ana, chat, settings):
        settings.MAX_UPLOAD_BYTES = 100

        assert "pasa de 20 MB" in chat.sends(CLIP._replace(size=101))
        assert "pasa de 20 MB" in chat.sends(CLIP)
        assert ana.client.post("/chat/upload", {"file": io.BytesIO(CLIP.content)}).status_code == 413
        assert not Attachment.objects.exists()


class TestKeeping:
    def test_only_its_owner_gets_it_and_never_as_a_page(self, ana, beto, client):
        ana.uploads(Upload("a.html", "text/html", b"<script>alert(1)</script>"))
        (file,) = ana.client.get("/chat/history").json()["results"][0]["attachments"]

        own = ana.client.get(file["url"])

        assert (own["Content-Type"], own["Content-Disposition"]) == (
            "application/octet-stream",
            'attachment; filename="a.html"',
        )
        assert (beto.client.get(file["url"]).status_code, client.get(file["url"]).status_code) == (404, 401)

    def test_it_goes_when_its_message_does(self, ana):
        ana.uploads(boleta_upload())
        ana.uploads(boleta_upload())

        ChatMessage.objects.first().delete()
        assert AttachmentContent.objects.count() == 1
        ChatSession.objects.get().delete()
        assert AttachmentContent.objects.count() == 0


class TestSending:
    def test_the_month_as_a_picture(self, ana, any_chat):
        ana.calls("set_budget", amount_minor=100_000)
        ana.calls("set_budget", amount_minor=10_000, category="food")
        ana.spends(15_000)
        ana.spends(4_500, "transport")

        caption = any_chat.says("muéstrame el mes")

        assert "$19.500" in caption
        assert "Te quedan $80.500" in caption
        assert Image.open(io.BytesIO(any_chat.file(any_chat.last).content)).width == 1080

    def test_an_empty_month_has_no_picture(self, maya):
        maya.says("show me last month")

        assert (maya.last["tools"], maya.last["attachments"]) == (["get_month_chart"], [])

    @pytest.mark.parametrize(
        ("text", "name"),
        [
            ("exporta mis datos", "xlsx"),
            ("mándame mis gastos en csv", "csv"),
            ("quiero mis datos en json", "json"),
            ("quiero un respaldo de mis datos", "json"),
        ],
    )
    def test_an_export_on_request(self, ana, text, name):
        ana.spends(15_000)

        ana.says(text)

        (file,) = ana.last["attachments"]
        assert file["name"] == f"tally-2026-03-18.{name}"
        assert name == "xlsx" or b"15000" in ana.client.get(file["url"]).content

    @pytest.mark.parametrize(
        "text", ["curso de excel 25 lucas", "tarjeta gráfica 300 lucas", "muéstrame los gastos del mes"]
    )
    def test_near_misses_send_none(self, ana, text):
        ana.spends(15_000)

        ana.says(text)

        assert ana.last["attachments"] == []
