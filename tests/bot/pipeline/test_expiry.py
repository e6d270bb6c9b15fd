from datetime import timedelta

from bot import erasing
from bot.messages import SCHEDULE
from bot.models import EvaluationCase, InboundMessage, InboundStatus, OutboundMessage, OutboundStatus, ToolRun
from bot.pipeline import reach
from bot.pipeline.upkeep import expiry
from inbox.models import ChatMessage, Feedback, Trace
from tests.bot.assistant.scheduling.helpers import beat, turn_on
from tests.people import Person, work


def test_a_redelivery_is_known_for_as_long_as_channels_retry(ana, chat, clock, settings):
    settings.PAYLOAD_DAYS = 8
    update = chat.writes("uber 4500")
    chat.says("hola")
    clock.shift(timedelta(days=7, hours=23))

    expiry.expire()
    chat.deliver(update)
    work()

    assert Person(ana.user).ledger() == ["-4500 transport"]


def test_old_payloads_go_but_for_how_to_write_back(ana, whatsapp_chat, clock, monkeypatch):
    monkeypatch.setattr(expiry, "_BATCH", 2)
    monkeypatch.setattr(expiry, "_PAUSE_SECONDS", 0)
    for text in ("uber 4500", "pan 1200", "hola"):
        whatsapp_chat.says(text)
    ana.says("café 900", message_id="m1")
    turn_on(ana), beat(clock, ana)
    assert InboundMessage.objects.filter(channel=SCHEDULE).exists()
    clock.shift(timedelta(days=31))

    expiry.expire(), expiry.expire()

    assert list(InboundMessage.objects.order_by("pk").values_list("channel", "text")) == [("whatsapp", ""), ("web", "")]
    assert InboundMessage.objects.get(channel="whatsapp").details.keys() == {"phone", "language", "name"}
    assert reach.last_used_chat(ana.user) == whatsapp_chat.conversation_id
    assert (OutboundMessage.objects.count(), ChatMessage.objects.count(), Trace.objects.count()) == (0, 8, 4)
    assert "$700" in Person(ana.user).says("té 700", message_id="m1")


def test_what_is_unhandled_or_unsent_never_expires(ana, chat, clock):
    for text in ("uber 4500", "pan 1200", "hola"):
        chat.says(text)
    held, parked, _ = InboundMessage.objects.order_by("pk")
    held.replies.update(status=OutboundStatus.HELD)
    InboundMessage.objects.filter(pk=parked.pk).update(status=InboundStatus.PARKED)
    chat.writes("café 900")
    clock.shift(timedelta(days=400))

    expiry.expire(should_stop=lambda: True)
    assert OutboundMessage.objects.count() == 3
    expiry.expire()

    assert [row.text for row in InboundMessage.objects.order_by("pk")] == ["uber 4500", "pan 1200", "", "café 900"]
    assert OutboundMessage.objects.get().inbound == held


def test_old_traces_go_but_for_those_that_a_rating_or_a_case_needs(ana, beto, clock):
    ana.says("hola")
    clock.shift(timedelta(days=2))
    for text in ("pagué la luz", "32500", "uber 4500"):
        Person(ana.user).says(text)
    for text in ("tacos 90", "uber 45"):
        Person(beto.user).says(text)
    _, asked, rated, _, case, _ = ChatMessage.objects.filter(role="assistant").order_by("pk")
    Feedback.objects.create(message=rated, rating="bad")
    EvaluationCase.objects.create(reply=case, conversation={})
    clock.shift(timedelta(days=91))
    Person(ana.user).says("pan 1200")

    expiry.expire()

    *kept, _recent = Trace.objects.order_by("pk")
    assert kept == [asked.trace, rated.trace, case.trace]
    assert (ToolRun.objects.count(), ChatMessage.objects.count()) == (1, 14)


def test_a_reply_whose_trace_has_expired_can_still_be_erased(ana, clock, settings):
    settings.TRACE_DAYS = 1
    ana.says("uber 4500")
    clock.shift(timedelta(days=2))
    expiry.expire()

    erasing.delete_message(ChatMessage.objects.get(role="assistant", trace=None))

    assert OutboundMessage.objects.get().text == ""
