"""Replies to people who cannot be written to: past WhatsApp's 24 hours, or after they have blocked the bot."""

import pytest

from bot.messages import Action, Reply
from bot.models import OutboundMessage
from bot.pipeline import tasks
from bot.pipeline.notices import notify
from tests.fakes.whatsapp import Refusal
from tests.people import Person, WhatsAppChat, work

A_DAY = 86_401


@pytest.fixture
def quiet(whatsapp_chat, clock):
    """Ana last wrote here over a day ago."""
    whatsapp_chat.says("hola")
    clock.shift(A_DAY)
    return whatsapp_chat


def tell(person, chat, text, *buttons):
    notify(chat.conversation_id, Reply(text, buttons), user=person.user)
    return chat.answer()


class TestTheWindow:
    def test_a_template_goes_in_the_nearest_language_with_no_line_break(self, ana, quiet, whatsapp, settings):
        settings.WHATSAPP_TEMPLATE = "aviso"
        whatsapp.templates |= {("aviso", "en_US"), ("aviso", "es")}

        assert tell(ana, quiet, "Hoy vence:\n• arriendo\n•\tluz      y agua") == "Hoy vence: · arriendo · luz y agua"
        assert quiet.last["template"]["language"] == {"code": "es"}
        assert 131047 not in whatsapp.refused
        assert "vence" not in quiet.says("hola")

    def test_what_a_template_cannot_carry_follows_when_they_write(self, ana, quiet, whatsapp, settings):
        settings.WHATSAPP_TEMPLATE = "aviso:es"
        whatsapp.templates.add(("aviso", "es"))

        assert tell(ana, quiet, "x" * 2000).endswith("x…")
        assert quiet.says("hola").startswith("x" * 2000)

    @pytest.mark.parametrize("template", ["", "not_approved"])
    def test_else_another_channel_takes_it_with_the_buttons_that_work_there(self, ana, quiet, chat, settings, template):
        settings.WHATSAPP_TEMPLATE = template
        chat.says("hola")
        tell(ana, quiet, "¿Pagaste?", Action.PAID.button("Pagué", 1, "2026-03-19"), Action.YES.button("Sí", 1))

        assert chat.answer() == "¿Pagaste?"
        assert list(chat.buttons()) == ["Pagué"]
        assert "Pagaste" not in quiet.says("hola")

    def test_else_it_is_held_for_as_long_as_it_takes_and_goes_first(self, ana, quiet, whatsapp, clock):
        assert tell(ana, quiet, "Uno") + tell(ana, quiet, "Dos") == ""
        clock.shift(A_DAY * 5)
        work()
        assert whatsapp.refused == []

        whatsapp.fail_next("html")
        quiet.says("uber 4500")
        clock.shift(10)
        assert quiet.answer().startswith("Uno\nDos\nAnoté $4.500")

    @pytest.mark.parametrize("fails_late", [False, True])
    @pytest.mark.parametrize("template", ["", "aviso:es"])
    def test_meta_may_be_the_one_to_say_so(self, ana, whatsapp_chat, whatsapp, settings, fails_late, template):
        settings.WHATSAPP_TEMPLATE, whatsapp.fails_late = template, fails_late
        whatsapp.templates.add(("aviso", "es"))
        whatsapp_chat.says("uber 4500", date=1773500000)  # four days on its way
        for status in whatsapp.statuses * 2:
            whatsapp_chat.deliver(status)
            work()
        assert len(whatsapp_chat.replies) == (1 if template else 0)

        whatsapp_chat.says("hola")
        assert [reply[:5] for reply in whatsapp_chat.replies] == ["Anoté", "¡Hola"]

    def test_a_template_that_fails_later_is_not_tried_again(self, ana, quiet, whatsapp, settings):
        settings.WHATSAPP_TEMPLATE = "aviso:es"
        whatsapp.templates.add(("aviso", "es"))
        tell(ana, quiet, "Hoy vence")
        quiet.deliver(whatsapp.status(whatsapp.sent[-1], code=131049))

        assert quiet.answer() == ""
        assert quiet.says("hola").startswith("Hoy vence")

    def test_two_closed_chats_do_not_pass_it_back_and_forth(self, ana, whatsapp_chat, whatsapp):
        second = WhatsAppChat(whatsapp, 82).link(ana)
        whatsapp_chat.says("hola")
        second.says("hola")
        whatsapp.fail_next(Refusal(131047), Refusal(131047))
        tell(ana, whatsapp_chat, "Hoy vence")
        work()

        statuses = OutboundMessage.objects.filter(text="Hoy vence").order_by("pk").values_list("status", flat=True)
        assert list(statuses) == ["forwarded", "held"]

    def test_what_is_held_is_not_for_the_chats_next_owner(self, ana, quiet):
        tell(ana, quiet, "Hoy vence")
        Person(ana.user).post("/auth/unlink-channel", {"channel": "whatsapp"})

        assert "vence" not in quiet.says("hola")

    def test_a_real_reminder_waits_and_its_button_still_works(self, ana, whatsapp_chat, clock):
        whatsapp_chat.says("el arriendo son 400 mil cada día 20")
        clock.shift(A_DAY * 2)
        tasks.queue_recurring()
        assert whatsapp_chat.answer() == ""

        whatsapp_chat.says("hola")
        whatsapp_chat.presses("Sí, anótalo", whatsapp_chat.service.sent_to(whatsapp_chat.id)[-2])
        assert ana.book.entries.get().amount_minor == 400_000


class TestABlockedBot:
    def test_it_is_tried_once_until_they_come_back(self, ana, chat, telegram, caplog):
        chat.says("hola")
        tries = []
        telegram.hooks["sendMessage"] = tries.append
        telegram.blocked.add(chat.id)
        for text in ("Uno", "Dos", "Tres"):
            tell(ana, chat, text)

        assert (len(tries), caplog.text.count("has blocked the bot")) == (1, 1)
        assert ana.client.get("/auth/link-status").json()["channels"][0]["blocked"]
        telegram.blocked.clear()
        assert chat.says("uber 4500").startswith("Anoté")
        assert tell(ana, chat, "Cuatro") == "Cuatro"

    def test_telegram_may_say_so_first_and_a_notice_goes_elsewhere(self, ana, chat, whatsapp_chat, telegram):
        whatsapp_chat.says("hola")
        chat.deliver(telegram.membership(chat.id, "member", "kicked"))
        assert tell(ana, chat, "Uno") == ""
        assert whatsapp_chat.answer() == "Uno"

        chat.deliver(telegram.membership(chat.id, "kicked", "member"))
        assert tell(ana, chat, "Dos") == "Dos"
