import re

import pytest

from accounts.models import ChannelLink
from bot.models import InboundMessage
from bot.replies import Voice
from bot.tools import all_tools
from bot.tools.groups import _ALLOWED
from inbox.models import ChatMessage
from tests.bot.assistant.kept import keep_one_of_each
from tests.bot.llm.helpers import PUZZLING
from tests.fakes.models import says
from tests.fakes.server import Upload
from tests.fakes.telegram import BOT_NAME
from tests.people import TelegramChat, work

ANA, BETO, MAYA, NOBODY = 11, 12, 13, 14
TO_THE_BOT = {"reply_to_message": {"message_id": 1, "from": {"id": 123456, "is_bot": True}}}


class Group(TelegramChat):
    def hears(self, sender, text=None, **content):
        return self.says(text, sender=sender, chat_type="group", **content)

    def is_pressed(self, sender, label, message=None):
        return self.presses(label, message, sender=sender, chat_type="group")


@pytest.fixture
def new_group(ana, beto, maya, telegram):
    """All three are linked, and each has a book of their own."""
    for person, chat_id in ((ana, ANA), (beto, BETO), (maya, MAYA)):
        TelegramChat(telegram, chat_id).link(person)
    return Group(telegram, -500)


@pytest.fixture
def group(ana, beto, new_group):
    """It keeps the book that Ana and Beto share."""
    beto.confirms("join_book", code=ana.calls("invite_to_book")["code"])
    assert "libro compartido" in new_group.hears(ANA, f"/bind@{BOT_NAME}")
    return new_group


def authors(person):
    return [(each.author.email[:-12], each.amount_minor) for each in person.book.entries.live().order_by("pk")]


class TestBinding:
    def test_the_bot_says_how_when_it_is_added_and_what_it_suggests_works(self, ana, new_group, telegram):
        new_group.deliver(telegram.membership(new_group.id, "left", "member", sender=ANA, chat_type="group"))
        assert "/bind" in new_group.answer()

        for locale in ("es-CL", "en-US"):
            ana.says(re.search("“(.+)”", Voice(locale).say("group.how"))[1])
            assert ana.last["tools"] == ["invite_to_book"]

    def test_a_book_that_is_one_persons_is_never_shown(self, ana, new_group):
        ana.spends("4500")

        assert "solo tuyo" in new_group.hears(ANA, "/bind")
        assert "4.500" not in new_group.hears(ANA, "/balance")

    def test_nor_is_one_that_has_become_so(self, ana, beto, group):
        ana.spends("4500")
        beto.confirms("leave_book")

        assert "4.500" not in group.hears(ANA, "/balance")
        assert group.hears(BETO, "uber 100") == ""
        assert beto.ledger() == []

    def test_only_a_member_can_end_it(self, ana, group):
        assert "another book" in group.hears(MAYA, "/bind")
        group.hears(MAYA, "/unbind")
        group.hears(ANA, "uber 4500")
        group.hears(BETO, "/unbind")
        group.hears(ANA, "pan 1200")

        assert authors(ana) == [("ana", 4500)]

    def test_removing_the_bot_ends_it(self, ana, group, telegram):
        group.deliver(telegram.membership(group.id, "member", "kicked", sender=MAYA, chat_type="group"))

        assert group.hears(ANA, "uber 4500") == ""


class TestEachTheirOwn:
    def test_entries_have_their_authors_however_the_bot_is_addressed(self, ana, group):
        group.hears(ANA, "uber 4500")
        group.hears(BETO, "/tally tacos 9000")
        group.hears(ANA, f"@{BOT_NAME} chirimbolo 1200")
        group.hears(BETO, "metro 800", **TO_THE_BOT)

        assert authors(ana) == [("ana", 4500), ("beto", 9000), ("ana", 1200), ("beto", 800)]
        assert group.last["reply_parameters"]["message_id"] == group.update["message"]["message_id"]

    def test_a_correction_an_edit_and_an_undo_reach_only_ones_own(self, ana, group):
        group.hears(ANA, "uber 4500")
        entry = group.update
        group.hears(BETO, "tacos 9000")
        group.hears(ANA, "no, eran 5000")
        assert authors(ana) == [("ana", 5000), ("beto", 9000)]

        group.edits(entry, "uber 6000")
        group.hears(BETO, "/undo")
        group.hears(BETO, "/undo")
        assert authors(ana) == [("ana", 6000)]

    def test_each_has_a_question_of_their_own(self, ana, group):
        group.hears(ANA, "/tally pagué la luz")
        assert group.hears(BETO, "7000") == ""
        group.hears(BETO, "/tally pagué el agua")
        group.hears(ANA, "30000")
        group.hears(BETO, "12000")

        assert [(each["amount"], each["description"]) for each in ana.entries()] == [
            ("30000", "luz"),
            ("12000", "agua"),
        ]
        assert authors(ana) == [("ana", 30000), ("beto", 12000)]

    def test_a_button_works_only_for_its_owner(self, ana, group, telegram):
        group.hears(ANA, "uber 4500")
        for sender, label in ((BETO, "Categoría"), (BETO, "Deshacer"), (NOBODY, "Deshacer")):
            assert group.is_pressed(sender, label) == ""
        assert [each["text"] for each in telegram.payloads("answerCallbackQuery")] == [
            "Ese botón es de otra persona."
        ] * 3
        assert authors(ana) == [("ana", 4500)]

        group.is_pressed(ANA, "Deshacer")
        assert authors(ana) == []


class TestPrivacy:
    def test_every_tool_on_the_list_exists(self):
        assert {tool.name for tool in all_tools()} >= _ALLOWED

    def test_what_is_private_is_refused_here_and_answered_in_private(self, ana, group, telegram):
        ana.calls("set_bank_balance", bank_balance_minor=777_000)
        for text in ("cuánto tengo en el banco?", "cuánto debo?", "comparte mi libro", "me pagan el 25"):
            assert "privado" in group.hears(ANA, f"/tally {text}"), text
            assert group.hears(ANA, text) == ""
        for text in ("/link", "/unlink"):
            assert "privado" in group.hears(ANA, text)

        assert "777.000" in TelegramChat(telegram, ANA).says("cuánto tengo en el banco?")

    def test_a_price_is_public_and_a_portfolio_is_not(self, group, market):
        market.price("BTC/USD", 88_000)
        assert "88.000" in group.hears(ANA, "/tally precio del bitcoin")
        assert group.hears(ANA, "precio del bitcoin") == ""
        for text in ("mi portafolio", "mis alertas", "mi lista de seguimiento", "compra 1 bitcoin de mentira"):
            assert "privado" in group.hears(ANA, f"/tally {text}"), text

    def test_what_is_left_with_no_budget_is_not_the_bank_balance(self, ana, group):
        ana.calls("set_bank_balance", bank_balance_minor=777_000)

        assert "777.000" in ana.says("cuánto me queda del presupuesto?")
        assert group.hears(ANA, "/tally cuánto me queda del presupuesto?").startswith("No llevas gastos")

    def test_someone_with_another_book_neither_writes_nor_reads(self, ana, maya, group):
        maya.spends("12.34")

        assert "aren't in this group's book" in group.hears(MAYA, "/balance")
        assert group.hears(MAYA, "/tally lunch 20") + group.hears(MAYA, "lunch 20") == ""
        assert (authors(ana), maya.ledger()) == ([], ["-12.34 food"])

    def test_no_link_is_made_or_offered_and_a_code_shown_here_is_cancelled(self, maya, group, telegram):
        code = maya.post("/auth/create-link-token", {"channel": "telegram"}).json()["code"]

        assert "connect" not in group.hears(NOBODY, "/tally uber 4500")
        assert "anulé" in group.hears(NOBODY, f"/start {code}")
        assert "no sirve" in TelegramChat(telegram, NOBODY).says(f"/start {code}")
        assert ChannelLink.objects.count() == 3


def test_small_talk_and_strangers_cause_no_noise_and_are_not_kept(ana, group, telegram):
    calls, lines = len(telegram.calls), ChatMessage.objects.count()
    talk = ("hola", "jajaja", "gracias!", "llego en 10", "nos vemos a las 8", "compré pan", "15", "sí", "no", "ok")
    for text in (*talk, "quién compra el pan?", "quiero ahorrar 100 mil", "/poll", "/help@another_bot", "x" * 5000):
        assert group.hears(ANA, text) == "", text
    group.edits(group.update, "hola de nuevo")
    group.hears(NOBODY, "uber 4500")
    group.hears(ANA, sticker={"file_id": "x"})
    group.deliver(telegram.file(group.id, Upload("", "image/jpeg", b""), sender=ANA, chat_type="group"))
    work()
    assert telegram.calls[calls:] == []

    for sender in (ANA, NOBODY):
        assert group.hears(sender, "jajaja", **TO_THE_BOT) == ""
    assert (authors(ana), ChatMessage.objects.count()) == ([], lines)
    assert list(InboundMessage.objects.exclude(text="").values_list("text", flat=True)) == ["/bind"]


def test_maintenance_is_announced_only_to_those_who_asked(ana, group, settings):
    settings.DISABLE_AI = True
    assert group.hears(ANA, "uber 4500") == ""
    assert "mantenimiento" in group.hears(BETO, "/balance")

    settings.DISABLE_AI = False
    assert "Anoté $4.500" in group.answer()


@pytest.mark.parametrize("is_announced", [True, False])
def test_a_supergroup_keeps_its_book_its_replies_and_each_last_entry(ana, group, telegram, is_announced):
    supergroup = Group(telegram, -1001234567890123)
    group.writes("uber 4500", sender=ANA, chat_type="group")
    telegram.supergroups[group.id] = supergroup.id
    news = telegram.message(supergroup.id, sender=ANA, chat_type="supergroup", migrate_from_chat_id=group.id)
    if is_announced:
        group.deliver(news)
        group.writes(sender=ANA, chat_type="group", migrate_to_chat_id=supergroup.id)

    assert supergroup.answer().startswith("Anoté $4.500")
    supergroup.says("no, eran 5000", sender=ANA, chat_type="supergroup")
    assert authors(ana) == [("ana", 5000)]


def test_nothing_personal_is_in_a_groups_prompt(ana, group, model):
    keep_one_of_each(ana, "zebra")
    model.will(says("Hola."))

    group.hears(ANA, f"@{BOT_NAME} {PUZZLING}")

    assert "zebra" not in str(model.requests[-1])
