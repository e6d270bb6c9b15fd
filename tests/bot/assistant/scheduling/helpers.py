"""The schedulers and the workers, at a time of the test's choosing."""

from datetime import datetime
from zoneinfo import ZoneInfo

from bot.assistant.models import Pulse
from bot.pipeline import inbound, tasks
from inbox.models import ChatMessage, Role
from tests.people import work


def tick():
    tasks.queue_jobs()
    tasks.queue_pulses()
    work()
    while inbound.waiting().filter(failures=0).exists():
        work()


def local(person, text, fold=0):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(person.user.timezone), fold=fold)


def tick_at(clock, person, text):
    clock.move_to(local(person, text).timestamp())
    tick()


def said_in(session_id):
    return list(ChatMessage.objects.filter(session=session_id, role=Role.ASSISTANT).values_list("content", flat=True))


def on_the_web(person):
    return said_in(f"web:{person.user.pk}")


def turn_on(person, **config):
    return person.calls("manage_pulse", action="update_config", enabled=True, **config)


def beat(clock, person):
    """What the next pulse says."""
    before = len(on_the_web(person))
    clock.move_to(Pulse.objects.get(user=person.user).next_run_at.timestamp() + 1)
    tick()
    return "\n".join(on_the_web(person)[before:])


def owe_on_a_card(person):
    person.calls("set_bank_balance", bank_balance_minor=60_000)
    person.calls("update_account", account="Visa", closing_day=5, due_day=20)
    person.spends(100_000, account="Visa", posted_at="2026-03-02")
