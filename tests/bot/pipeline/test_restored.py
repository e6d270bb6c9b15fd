"""A restored site sends nothing that the old one may have sent, and handles all that it had only received."""

from datetime import timedelta

from django.utils import timezone

from bot.assistant.models import CronJob, JobRun
from bot.models import Conversation, InboundMessage
from bot.pipeline import leases, tasks
from bot.pipeline.upkeep import restored
from tests.bot.assistant.scheduling.helpers import beat, local, on_the_web, owe_on_a_card, tick, tick_at, turn_on
from tests.bot.assistant.whatsapp.phones import Phone
from tests.bot.llm.helpers import PUZZLING
from tests.fakes.models import calls
from tests.people import Person, work


def restore():
    restored.release_leases()
    return {kind: count for kind, count in restored.withhold_repeats().items() if count}


def test_an_unsent_reply_stays_unsent_and_a_waiting_message_is_handled_once(ana, chat, telegram):
    first = chat.writes("uber 4500")
    tasks.turns.take_turn(chat.conversation_id)
    chat.writes("pan 1200")
    leases.acquire(chat.conversation_id)

    assert restore() == {"replies": 1}
    chat.deliver(first)
    work()

    assert ana.ledger() == ["-4500 transport", "-1200 groceries"]
    assert ["$1.200" in reply for reply in chat.replies] == [True]
    assert not InboundMessage.objects.filter(failures__gt=0).exists()


def test_what_was_queued_or_has_fallen_due_is_skipped_and_what_is_ahead_still_comes(ana, clock):
    for text, when in [("Queued", "12:10"), ("Missed", "13:00"), ("Ahead", "15:00")]:
        ana.calls("manage_cronjob", action="create", message=text, run_at=f"2026-03-18T{when}")
    clock.move_to(local(ana, "2026-03-18 12:10").timestamp() + 1)
    tasks.queue_jobs()
    clock.shift(timedelta(hours=2))

    assert restore() == {"runs of reminders and jobs": 2}
    tick()
    tick_at(clock, ana, "2026-03-18 15:01")

    assert [text.split()[-1] for text in on_the_web(ana)] == ["Ahead"]
    assert sorted(JobRun.objects.values_list("status", flat=True)) == ["done", "failed", "failed"]
    assert not CronJob.objects.filter(enabled=True).exists()


def test_recurring_entries_catch_up_in_silence(ana, clock, settings):
    ana.calls("set_recurring", description="Arriendo", amount_minor=400_000, day_of_month=20, auto_record=True)
    ana.calls("set_recurring", description="Gimnasio", amount_minor=30_000, day_of_month=20)
    clock.shift(timedelta(days=40))

    settings.DISABLE_AI = True
    assert restore() == {"notices of recurring entries": 4}
    settings.DISABLE_AI = False
    tasks.queue_recurring()
    tick()

    assert (Person(ana.user).ledger(), on_the_web(ana)) == (["-400000 housing"] * 2, [])
    assert not Conversation.objects.filter(question__isnull=False).exists()


def test_what_a_missed_pulse_would_have_said_counts_as_said(ana, clock):
    owe_on_a_card(ana), turn_on(ana)
    clock.shift(timedelta(hours=3))

    assert restore() == {"pulses": 1}
    assert ana.user.pulse.next_run_at > timezone.now()
    assert beat(clock, ana) == ""


def test_nothing_leaves_a_users_own_whatsapp(ana, waha, model):
    phone = Phone(ana, waha, "56911110000").pair().with_contact().allows(send=True)
    ana.calls("whatsapp_send_message", to="+56 9 2222 0000", message="Llego tarde")
    model.will(calls("whatsapp_send_message", contact="Pedro", text="Ya voy"))
    ana.says(PUZZLING)

    assert restore() == {"messages from users' own WhatsApp": 1}
    assert not Conversation.objects.filter(question__isnull=False).exists()
    assert (phone.sends_out(), phone.endings, phone.notices) == ([], ["unknown no_answer"], [])
