import json
import re

import pytest
from django.test import Client

from accounts import sign_ins
from accounts.errors import Invalid
from accounts.models import ChannelLink, LinkCode
from bot import erasing
from bot.messages import Reply
from bot.models import InboundMessage
from bot.pipeline import failures, outbox
from bot.pipeline.chats import staff
from inbox.models import ChatMessage, ChatSession
from tests.bot.llm.helpers import PUZZLING
from tests.bot.media.files import boleta_upload
from tests.fakes.models import says
from tests.fakes.telegram import BOT_NAME, Refusal
from tests.people import Person, TelegramChat, WhatsAppChat


def new_code(person):
    return person.post("/auth/create-link-token", {"channel": "telegram"}).json()


def invitation(reply):
    """The code and the number in a chat's reply."""
    return re.search(r"http://127.0.0.1:8000/connect/([0-9A-F]{8})\n.*\n.*: (\d{4})\n", reply).groups()


def status(code, client=None):
    return (client or Client()).get(f"/auth/link-code-status/{code}").json()["status"]


def exported(person):
    return json.dumps(json.loads(person.client.get("/api/exports/json").getvalue()), ensure_ascii=False)


def browser(person):
    client = Client(enforce_csrf_checks=True)
    client.cookies["access_token"] = sign_ins.open_sign_in(person.user).access
    return client


def submit(client, path, **body):
    headers = {"X-CSRFToken": client.cookies["csrftoken"].value}
    return client.post(path, body, content_type="application/json", headers=headers)


class TestFromTheWeb:
    def test_a_code_links_the_chat_names_the_account_and_is_announced(self, ana, chat, unlinked_chat):
        chat.says("hola")
        link = new_code(ana)
        assert link["url"] == f"https://t.me/{BOT_NAME}?start={link['code']}"
        assert status(link["code"]) == "pending"

        unlinked_chat.writes(f"/start {link['code'].lower()}")
        unlinked_chat.says("uber 4500")

        assert "ana@example.com" in unlinked_chat.replies[0]
        assert (ana.ledger(), status(link["code"])) == (["-4500 transport"], "used")
        assert "Se vinculó un chat de Telegram" in chat.replies[-1]
        assert "Se vinculó" in ana.client.get("/chat/history").json()["results"][-1]["content"]
        assert not ChatMessage.objects.filter(content__icontains=link["code"]).exists()

    def test_a_code_works_once(self, ana, unlinked_chat, telegram):
        used = new_code(ana)["code"]
        unlinked_chat.says(f"/start {used}")
        other = TelegramChat(telegram, 55)

        assert "no sirve" in other.says(f"/start {used}")
        assert ChannelLink.objects.count() == 1

    def test_guesses_are_throttled(self, ana, unlinked_chat):
        for number in range(5):
            unlinked_chat.says(f"/start 0000000{number}")

        assert "Demasiados intentos" in unlinked_chat.says(f"/start {new_code(ana)['code']}")
        assert not ChannelLink.objects.exists()

    def test_a_code_is_given_even_while_telegram_is_down(self, ana, telegram):
        telegram.fail_next("getMe", Refusal(500, "Internal Server Error"))
        link = new_code(ana)

        assert (len(link["code"]), link["url"], link["qr"]) == (8, None, None)

    def test_a_channel_that_is_not_set_up_gives_no_code(self, ana):
        assert ana.post("/auth/create-link-token", {"channel": "whatsapp"}).status_code == 400


class TestFromTheChat:
    def test_a_stranger_is_invited_in_their_language_and_staff_cannot_use_the_link(self, unlinked_chat):
        first = unlinked_chat.says("gasté 15 lucas en el super")
        second = unlinked_chat.says("/start", language="en-GB")

        assert "Guardé tu mensaje" in first
        assert second.startswith("Hi!")
        assert invitation(first) == invitation(second)
        assert ChatSession.objects.get().user is None
        assert not ChatMessage.objects.filter(content__contains=invitation(first)[0]).exists()

    def test_what_they_typed_is_recorded_once_on_the_day_that_they_typed_it(self, ana, whatsapp, clock):
        chat = WhatsAppChat(whatsapp, 81)
        for text in ("hola", "gasté quince lucas en el super", "uber 4500", "Uber 4500"):
            chat.says(text)
        clock.shift(86_400)
        code, number = invitation(chat.says("hola?"))
        page = browser(ana)
        page.get(f"/connect/{code}")

        assert submit(page, f"/connect/{code}", number=number).json()["status"] == "linked"
        assert submit(page, f"/connect/{code}", number=number).status_code == 404
        said = chat.answer()
        assert said.index("ana@example.com") < said.index("$15.000") < said.index("$4.500")
        assert len(chat.replies) == 5 + 3
        assert [(each["amount"], each["date"]) for each in Person(ana.user).entries()] == [
            ("15000", "2026-03-18"),
            ("4500", "2026-03-18"),
        ]
        assert "quedó vinculado" in page.get(f"/connect/{code}").text

    def test_it_is_also_recorded_after_a_code_from_the_web_and_never_for_a_later_account(
        self, ana, beto, unlinked_chat
    ):
        unlinked_chat.says("uber 4500")
        for text in (f"/start {new_code(ana)['code']}", "/unlink", f"/start {new_code(beto)['code']}"):
            unlinked_chat.says(text)
            unlinked_chat.answer()

        assert (ana.ledger(), beto.ledger()) == (["-4500 transport"], [])

    def test_opening_someone_elses_link_while_signed_in_links_nothing(self, ana, unlinked_chat):
        code, number = invitation(unlinked_chat.says("uber 4500"))
        before = list(LinkCode.objects.values())
        page = browser(ana)

        opened = page.get(f"/connect/{code}", {"number": number, "force": "1"})
        assert (opened.status_code, number in opened.text.replace(code, "")) == (200, False)
        assert page.get(f"/connect/{code}/api").json().keys() == {"status", "channel", "expires_at"}
        assert list(LinkCode.objects.values()) == before

        assert page.post(f"/connect/{code}", {"number": number}, content_type="application/json").status_code == 403
        for path in (f"/connect/{code}", "/auth/link-channel"):
            assert submit(page, path, linkCode=code, force=True).json()["error"]["details"]["field"] == "number"
        assert ana.post(f"/connect/{code}").status_code == 400
        assert unlinked_chat.answer() == ""
        assert (ChannelLink.objects.count(), ana.ledger()) == (0, [])

    def test_five_wrong_numbers_end_the_link(self, ana, unlinked_chat):
        code, number = invitation(unlinked_chat.says("hola"))
        keys = [{"Idempotency-Key": key} for key in "abcde"]
        wrong = [ana.post(f"/connect/{code}", {"number": "ñ"}, headers=key).status_code for key in keys]

        assert wrong == [400] * 5
        assert ana.post(f"/connect/{code}", {"number": number}).status_code == 404
        assert invitation(unlinked_chat.says("hola"))[0] != code

    def test_a_repeat_with_its_key_gets_the_first_answer(self, ana, unlinked_chat):
        code, number = invitation(unlinked_chat.says("hola"))
        body, key = {"linkCode": code, "number": number}, {"Idempotency-Key": "once"}
        first, again = (ana.post("/auth/link-channel", body, headers=key).json() for _ in range(2))

        assert (first["status"], again) == ("linked", first)

    def test_a_program_with_only_the_code_needs_the_chats_yes(self, ana, beto, unlinked_chat):
        code, _ = invitation(unlinked_chat.says("uber 4500"))
        for _ in range(2):
            assert ana.post("/auth/link-channel", {"linkCode": code}).status_code == 202
        assert unlinked_chat.answer().count("ana@example.com") == 1
        about_ana = unlinked_chat.last
        beto.post("/auth/link-channel", {"linkCode": code})
        unlinked_chat.answer()
        about_beto = unlinked_chat.last

        assert "ya no sirve" in unlinked_chat.presses("Sí, vincúlalo", about_ana)
        assert not ChannelLink.objects.exists()
        unlinked_chat.presses("Sí, vincúlalo", about_beto)
        assert ChannelLink.objects.get().user == beto.user

    def test_each_kind_of_code_works_only_on_its_own_side(self, ana, beto, unlinked_chat, telegram):
        from_chat, _ = invitation(unlinked_chat.says("hola"))
        ana.post("/auth/link-channel", {"linkCode": from_chat})
        from_web = new_code(ana)["code"]

        assert "no sirve" in TelegramChat(telegram, 55).says(f"/start {from_chat}")
        assert beto.post("/auth/link-channel", {"linkCode": from_web}).status_code == 404
        assert browser(beto).get(f"/connect/{from_web}").status_code == 404
        assert not ChannelLink.objects.exists()

    def test_a_visitor_is_led_through_sign_up_and_a_name_stays_text(self, ana, unlinked_chat, telegram):
        update = telegram.message(unlinked_chat.id, "hola")
        update["message"]["from"]["first_name"] = "<img src=x>"
        unlinked_chat.deliver(update)
        code, _ = invitation(unlinked_chat.answer())

        assert f"/signup?next=/connect/{code}" in Client().get(f"/connect/{code}").text
        assert "&lt;img src=x&gt;" in browser(ana).get(f"/connect/{code}").text

    @pytest.mark.parametrize("path", ["/auth/link-code-status/{}", "/connect/{}", "/connect/{}/api"])
    def test_guesses_on_the_web_are_throttled(self, unlinked_chat, path):
        code, _ = invitation(unlinked_chat.says("hola"))
        assert {status(code) for _ in range(12)} == {"pending"}
        assert {status(guess) for guess in ("x", "%00", *(f"0000000{n}" for n in range(8)))} == {"invalid"}

        assert Client().get(path.format(code)).status_code == 429


class TestMoving:
    def test_a_code_sent_from_anothers_chat_moves_it_once_that_chat_agrees(self, ana, beto, chat):
        chat.says("uber 4500")
        entry = chat.update
        code = new_code(beto)["code"]
        assert "beto@example.com" in chat.says(f"/start {code}")
        assert status(code, beto.client) == "conflict"
        assert beto.post("/auth/link-channel", {"linkCode": code}).status_code == 409

        chat.presses("Sí, pásalo")
        chat.says("borra eso")
        chat.says("tacos 90")
        chat.edits(entry, "uber 5000")

        assert (ana.ledger(), beto.ledger()) == (["-4500 transport"], ["-90.00 food"])
        assert "pasó a otra cuenta" in ana.client.get("/chat/history").json()["results"][-1]["content"]

    @pytest.mark.parametrize(("answer", "moves"), [("Sí, pásalo", True), ("No", False)])
    def test_force_only_asks_the_chat(self, ana, beto, chat, telegram, answer, moves):
        code, number = invitation(chat.says("/link"))
        body = {"linkCode": code, "number": number}
        assert beto.post("/auth/link-channel", body).json()["error"]["code"] == "CONFLICT"
        assert beto.post("/auth/link-channel", body | {"force": True}).status_code == 202
        chat.answer()
        question = chat.last
        assert "ya no sirve" in TelegramChat(telegram, 55).presses("Sí, pásalo", question)
        assert ChannelLink.objects.get().user == ana.user

        chat.presses(answer, question)
        assert ChannelLink.objects.get().user == (beto if moves else ana).user
        assert status(code) == ("used" if moves else "expired")

    def test_neither_the_new_owner_nor_the_model_sees_what_the_earlier_one_said(self, ana, beto, chat, model):
        chat.sends(boleta_upload())
        chat.presses("Sí")
        chat.says("cuánto gasté en zanzibar")
        chat.says(f"/start {new_code(beto)['code']}")
        chat.presses("Sí, pásalo")
        model.otherwise = says("Hola.")

        seen = [chat.says("y el mes pasado?"), chat.says(PUZZLING), model.requests, exported(beto)]

        assert not re.search("zanzibar|Farmacia", str(seen), re.IGNORECASE)
        assert "zanzibar" in exported(ana)
        assert PUZZLING not in exported(ana)
        assert ana.client.get(f"/api/transactions/{ana.entries()[0]['id']}/receipt").status_code == 200
        earlier = ana.user.chat_sessions.get(channel="telegram")
        with pytest.raises(Invalid, match="changed hands"):
            staff.answer(earlier, beto.user, "Hola, Ana")
        erasing.delete_sessions([earlier.pk])
        assert not InboundMessage.objects.filter(text__contains="zanzibar").exists()
        assert InboundMessage.objects.filter(text=PUZZLING).exists()

    def test_what_waited_for_the_earlier_owner_stays_theirs(self, ana, beto, chat):
        chat.writes("uber 4500")
        InboundMessage.objects.update(status="parked", user=ana.user)
        chat.says(f"/start {new_code(beto)['code']}")
        chat.presses("Sí, pásalo")

        failures.unpark(InboundMessage.objects.get(status="parked"))

        assert chat.answer() == ""
        assert ana.ledger() == ["-4500 transport"]


class TestUnlinking:
    def test_what_a_stranger_then_writes_is_not_the_earlier_owners(self, ana, chat):
        chat.says("/unlink")
        chat.says("zanzibar 4500")

        assert "zanzibar" not in exported(ana)
        assert ChatSession.objects.get(pk=chat.conversation_id).user is None

    def test_by_its_button(self, ana, unlinked_chat):
        unlinked_chat.says(new_code(ana)["code"])
        assert "Desvinculé" in unlinked_chat.presses("Desvincular")
        assert not ChannelLink.objects.exists()

    def test_from_the_web_which_stops_what_was_waiting(self, ana, beto, chat, whatsapp_chat):
        chat.says("hola")
        outbox.add(chat.conversation_id, Reply("Your balance"))
        before = ana.client.get("/auth/link-status").json()
        assert (before["linked"], before["available"]) == (True, ["whatsapp", "telegram"])
        assert "18 de marzo de 2026" in browser(ana).get("/connect").text
        assert beto.post("/auth/unlink-channel", {"id": before["channels"][0]["id"]}).status_code == 404
        assert ana.post("/auth/unlink-channel").status_code == 400

        after = ana.post("/auth/unlink-channel", {"channel": "telegram"}).json()
        assert [each["channel"] for each in after["channels"]] == ["whatsapp"]
        assert chat.answer().startswith("Desvinculé")


def test_a_deactivated_user_records_nothing(ana, chat):
    ana.user.is_active = False
    ana.user.save()

    assert "desactivada" in chat.says("uber 4500")
    assert not ana.book.entries.exists()
