import json

import pytest
from django.test import Client

from accounts.models import ChannelLink
from bot.channels import FetchError, pushing_channel
from bot.channels.whatsapp import api
from bot.messages import Button, Reply
from bot.models import InboundMessage, OutboundMessage
from bot.pipeline import health, outbox
from inbox import attachments
from tally import checkup
from tests.factories import UserFactory
from tests.fakes.server import LocalServer, Upload
from tests.fakes.whatsapp import VERIFY_TOKEN, Refusal, signed, user_id
from tests.people import Person, WhatsAppChat, work

PHOTO = Upload("photo.jpg", "image/jpeg", b"\xff\xd8photo")


@pytest.fixture
def chat(whatsapp_chat):
    return whatsapp_chat


def post(body, headers):
    return Client().post("/whatsapp/webhook", body, content_type="application/json", headers=headers)


class TestWebhook:
    @pytest.mark.parametrize(
        ("configured", "mode", "token", "status"),
        [
            (VERIFY_TOKEN, "subscribe", VERIFY_TOKEN, 200),
            (VERIFY_TOKEN, "subscribe", "ñ", 403),
            (VERIFY_TOKEN, "", VERIFY_TOKEN, 403),
            ("", "subscribe", "", 403),
        ],
    )
    def test_verification(self, settings, configured, mode, token, status):
        settings.WHATSAPP_VERIFY_TOKEN = configured
        query = {"hub.mode": mode, "hub.verify_token": token, "hub.challenge": "<b>1158"}
        response = Client().get("/whatsapp/webhook", query)

        assert (response.status_code, response.text == "<b>1158") == (status, status == 200)
        assert "html" not in response["Content-Type"]

    def test_the_signature_is_of_the_raw_bytes_and_needs_a_secret(self, chat, whatsapp, settings, monkeypatch):
        payload = whatsapp.message(chat.id, "uber 4500")
        assert post(json.dumps(payload), signed(payload)[1]).status_code == 403

        settings.WHATSAPP_APP_SECRET = ""
        monkeypatch.setattr("tests.fakes.whatsapp.APP_SECRET", "")
        assert post(*signed(payload)).status_code == 403
        assert not InboundMessage.objects.exists()

    def test_a_batch_is_read_at_every_level_in_order_of_time_past_what_is_odd(self, ana, beto, chat, whatsapp):
        other = WhatsAppChat(whatsapp, 82).link(beto)
        correction = whatsapp.value(chat.id, "no, eran 5000", date=1773845990)
        entry = whatsapp.value(chat.id, "uber 4500", date=1773845980)
        tacos = whatsapp.value(other.id, "tacos 90")
        good = tacos["messages"][0]
        odd = [7, {}, good | {"id": "x" * 300}, good | {"id": "a", "timestamp": "soon"}, good | {"from_user_id": "a~b"}]
        batch = whatsapp.webhook(correction, tacos | {"messages": [*odd, good, good], "statuses": 7, "errors": [{}]})
        batch["entry"][0]["changes"] += whatsapp.webhook(entry)["entry"][0]["changes"]
        batch["entry"] += whatsapp.webhook(whatsapp.value(chat.id, "pan 1"), number_id="another")["entry"]
        batch["entry"] += whatsapp.webhook(whatsapp.value(chat.id, "pan 2"), field="history")["entry"]
        batch["entry"] += [None, {"changes": [{"field": "messages", "value": []}]}]
        chat.deliver(batch)
        work()

        assert (ana.ledger(), beto.ledger()) == (["-5000 transport"], ["-90.00 food"])
        assert InboundMessage.objects.count() == 3

    def test_good_statuses_change_nothing(self, chat, whatsapp):
        chat.says("uber 4500")
        for state in ("read", "delivered", "sent"):
            chat.deliver(whatsapp.status(whatsapp.sent[0], state))

        assert chat.answer() == ""
        assert [each["typing_indicator"] for each in whatsapp.receipts] == [{"type": "text"}]

    def test_an_edit_corrects_its_entry(self, ana, chat):
        original = chat.writes("uber 4500")["entry"][0]["changes"][0]["value"]["messages"][0]["id"]
        chat.says(edit={"original_message_id": original, "message": {"type": "text", "text": {"body": "uber 5000"}}})

        assert ana.ledger() == ["-5000 transport"]


class TestWhoIsWrittenTo:
    def test_someone_whose_phone_comes_and_goes_is_one_person(self, ana, chat):
        chat.says("uber 4500")
        assert chat.last["to"] == "+56900000081"
        chat.says("no, eran 5000", phone="")

        assert (chat.last["recipient"], "to" in chat.last) == (user_id(chat.id), False)
        assert ana.ledger() == ["-5000 transport"]

    @pytest.mark.parametrize(
        ("phone", "listed"), [("5215512345678", "+525512345678"), ("5491123456789", "+541123456789")]
    )
    def test_a_test_number_is_tried_without_the_mobile_prefix_and_that_is_remembered(
        self, chat, whatsapp, phone, listed
    ):
        chat.says("hola", phone=phone)
        whatsapp.test_recipients = {listed}
        chat.says("uber 4500", phone=phone)
        chat.says("pan 1200", phone=phone)

        assert [each["to"] for each in whatsapp.sent_to(chat.id)] == [f"+{phone}", listed, listed]
        assert whatsapp.refused == [131030]

    @pytest.mark.parametrize("names_the_old_id", [True, False])
    def test_a_new_id_keeps_the_link(self, ana, chat, whatsapp, names_the_old_id):
        chat.says("hola")
        notice = whatsapp.value(chat.id, system={"type": "user_changed_number", "user_id": user_id(82), "body": "…"})
        if not names_the_old_id:
            del notice["messages"][0]["from_user_id"]
        for _ in range(2):
            chat.deliver(whatsapp.webhook(notice))
        WhatsAppChat(whatsapp, 82).says("uber 4500")

        assert (ana.ledger(), ChannelLink.objects.get().external_id) == (["-4500 transport"], user_id(82))

    def test_a_stranger_is_answered_in_their_countrys_language(self, db, whatsapp):
        assert WhatsAppChat(whatsapp, 1).says("hi", phone="14155550100").startswith("Hi!")
        assert WhatsAppChat(whatsapp, 2).says("hi", phone="").startswith("¡Hola!")

    def test_the_deep_link_names_the_business(self, ana, whatsapp):
        link = ana.post("/auth/create-link-token", {"channel": "whatsapp"}).json()

        assert link["url"] == f"https://wa.me/15550783881?text=%2Fstart%20{link['code']}"


@pytest.mark.parametrize(
    ("text", "labels", "shape"),
    [
        ("x" * 1024, ["a", "b", "c"], "button"),
        ("x", ["a", "b", "c", "d"], "list"),
        ("x", ["a" * 100, "b"], "list"),
        ("x", ["a", "a"], "list"),
        ("x" * 4096, ["a"], None),
    ],
    ids=["three", "four", "long label", "same label", "long text"],
)
def test_an_answer_is_one_message_whatever_its_buttons(chat, text, labels, shape):
    chat.says("hola")
    outbox.add(chat.conversation_id, Reply(text, tuple(Button(each, str(n)) for n, each in enumerate(labels))))

    assert chat.answer() == text
    assert (len(chat.replies), chat.last.get("interactive", {}).get("type")) == (2, shape)


class TestErrors:
    @pytest.mark.parametrize(
        "fault",
        [
            Refusal(130429),
            Refusal(4),
            Refusal(131016),
            Refusal(999, status=503),
            Refusal(999, is_transient=True),
            "html",
        ],
    )
    def test_a_passing_one_is_tried_again(self, chat, whatsapp, clock, fault):
        whatsapp.fail_next(fault)
        assert chat.says("hola") == ""
        clock.shift(1.1)
        assert chat.answer()

    def test_the_same_person_too_fast_waits_four_times_longer_each_time(self, chat, whatsapp, clock):
        clock.move_to(1773846000, tick=False)
        whatsapp.fail_next(*[Refusal(131056)] * 3)
        chat.says("hola")
        for pause in (1, 4, 15):
            clock.shift(pause)
            assert chat.answer() == ""
        clock.shift(1)
        assert chat.answer()

    @pytest.mark.parametrize("fault", [Refusal(131026, status=500), Refusal(131050), Refusal(100, error_data="Bad")])
    def test_a_final_one_holds_up_nothing(self, chat, whatsapp, fault):
        whatsapp.fail_next(fault)
        chat.says("uber 4500")

        assert "Anoté $1.200" in chat.says("pan 1200")
        assert OutboundMessage.objects.values_list("status", "attempts").first() == ("failed", 1)

    @pytest.mark.parametrize(("code", "cure"), [(190, "system user"), (0, "system user"), (131042, "payment")])
    def test_the_operator_is_told_once_and_the_reply_waits(self, chat, whatsapp, clock, code, cure):
        owner = Person(UserFactory(is_superuser=True))
        whatsapp.fail_next(Refusal(code), Refusal(code))
        chat.says("uber 4500")
        clock.shift(1.1)
        work()

        (alert,) = owner.client.get("/chat/history").json()["results"]
        assert cure in alert["content"]
        assert health.report()["whatsapp"] == "down"
        assert cure in " ".join(dict(checkup.run())["Queue and workers"])
        clock.shift(2.1)
        assert chat.answer().startswith("Anoté")
        assert health.report()["whatsapp"] == "ok"

    @pytest.mark.parametrize(("code", "status", "sends"), [(131026, "failed", 1), (131000, "sent", 2)])
    def test_a_failure_that_comes_later_is_sorted_alike_and_only_once(self, chat, whatsapp, clock, code, status, sends):
        chat.says("uber 4500")
        for _ in range(2):
            chat.deliver(whatsapp.status(whatsapp.sent[0], code=code))
            clock.shift(10)
            work()

        assert (OutboundMessage.objects.get().status, len(chat.replies)) == (status, sends)

    def test_a_failure_may_overtake_the_answer_to_its_send(self, chat, whatsapp, monkeypatch):
        send = pushing_channel("whatsapp").send

        def send_and_hear_back(parcel):
            ref = send(parcel)
            chat.deliver(whatsapp.status(whatsapp.sent[0], code=131026))
            return ref

        monkeypatch.setattr(pushing_channel("whatsapp"), "send", send_and_hear_back)
        chat.says("uber 4500")

        assert OutboundMessage.objects.get().status == "failed"

    def test_a_file_that_is_refused_leaves_its_words_and_says_so(self, ana, chat):
        chat.says("hola")
        kept = attachments.store(ana.user, b"PK", name="tally.zip", media_type="application/zip")
        outbox.add(chat.conversation_id, Reply("Tus datos", attachment_id=kept.pk))

        assert chat.answer().startswith("Tus datos\nNo pude enviar el archivo")


class TestTheToken:
    def test_it_does_not_follow_a_file_to_another_host(self, chat, whatsapp):
        class Elsewhere(LocalServer):
            def handle(self, request):
                asked.append(request)
                return 200, b"file"

        asked = []
        chat.deliver(whatsapp.file(chat.id, PHOTO))
        with Elsewhere() as elsewhere, pytest.raises(FetchError, match="not Meta's"):  # noqa: PT012
            whatsapp.media_host = elsewhere.url
            pushing_channel("whatsapp").fetch(InboundMessage.objects.get().details["file"])
        assert asked == []

    @pytest.mark.parametrize(
        ("address", "allowed"),
        [
            ("https://lookaside.fbsbx.com/whatsapp_business/attachments/?mid=1", True),
            ("http://lookaside.fbsbx.com/", False),
            ("https://lookaside.fbsbx.com.example/", False),
            ("https://lookaside.fbsbx.com@elsewhere.example/", False),
            ("https://elsewhere.example\\@lookaside.fbsbx.com/", False),
            ("", False),
        ],
    )
    def test_which_addresses_are_metas(self, address, allowed):
        assert api.may_have_the_token(address) is allowed


def test_the_doctor_names_what_is_missing_or_wrong(db, whatsapp, settings):
    settings.APP_BASE_URL = "https://tally.example"
    assert dict(checkup.run())["WhatsApp"] == []

    settings.WHATSAPP_APP_SECRET, settings.WHATSAPP_TOKEN = "", "an-expired-token"
    missing, wrong = dict(checkup.run())["WhatsApp"]
    assert "WHATSAPP_APP_SECRET" in missing
    assert "error 190" in wrong


def test_pywa_accepts_all_that_passes_either_way(ana, chat, whatsapp, settings):
    import pywa
    from pywa import types

    client = pywa.WhatsApp(phone_id="1", token="never-used")

    def read(kind, webhook):
        return kind.from_update(client, types.RawUpdate(json.dumps(webhook).encode(), hmac_header=None, update_hash=""))

    chat.says("uber 4500")
    with_buttons = chat.last["interactive"]
    chat.presses("Categoría")
    with_list = chat.last["interactive"]
    settings.WHATSAPP_TEMPLATE = "aviso:es"
    whatsapp.templates.add(("aviso", "es"))
    outbox.add(chat.conversation_id, Reply("Hoy vence el arriendo"))
    whatsapp.fail_next(Refusal(131047))
    work()

    text = read(types.Message, chat.update)
    assert (text.text, text.from_user.bsuid, text.from_user.wa_id) == ("uber 4500", user_id(81), "56900000081")
    assert read(types.Message, whatsapp.message(81, "hola", phone="")).from_user.wa_id is None
    for upload in (PHOTO, Upload("v", "audio/ogg; codecs=opus", b"OggS"), Upload("a.pdf", "application/pdf", b"%PDF")):
        assert read(types.Message, whatsapp.file(81, upload)).media.mime_type == upload.media_type
    assert read(types.Message, whatsapp.reaction(81, "👍")).reaction.emoji == "👍"
    assert read(types.CallbackButton, whatsapp.press(81, "undo:1", "Deshacer")).data == "undo:1"
    assert read(types.CallbackSelection, whatsapp.press(81, "file:1:2", "Viajes", "list_reply")).data == "file:1:2"
    renaming = whatsapp.message(81, system={"type": "user_changed_number", "user_id": user_id(82), "body": "…"})
    assert read(types.PhoneNumberChange, renaming).new_user_id == user_id(82)
    failed = read(types.MessageStatus, whatsapp.status(whatsapp.sent[0], code=131047))
    assert isinstance(failed.error, pywa.errors.ReEngagementMessage)

    buttons = [types.Button(each["reply"]["title"], each["reply"]["id"]) for each in with_buttons["action"]["buttons"]]
    assert [button.to_dict() for button in buttons] == with_buttons["action"]["buttons"]
    rows = [types.SectionRow(each["title"], each["id"]) for each in with_list["action"]["sections"][0]["rows"]]
    menu = types.SectionList("Opciones", [types.Section("Opciones", rows)])
    assert json.loads(json.dumps(menu.to_dict())) == with_list["action"]
    body = types.templates.BodyText.params("Hoy vence el arriendo").to_dict()
    assert chat.last["template"]["components"] == [body | {"type": body["type"].lower()}]
