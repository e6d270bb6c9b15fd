"""Whether messages, replies and reminders are moving."""

from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from bot.assistant.models import CronJob
from bot.channels import pushing_channels
from bot.pipeline import health, undelivered

_SLOW_QUEUE_SECONDS = 120
_OVERDUE = timedelta(minutes=5)


def redis_faults() -> Iterator[str]:
    if health.redis_state() == "down":
        yield "It does not answer. Start it, or correct REDIS_URL."


def queue_faults() -> Iterator[str]:
    state = health.report()
    if settings.REDIS_URL and state["workers"] == "down":
        yield "No worker is running. Start `tally worker`."
    if settings.REDIS_URL and state["telegram"] == "down":
        yield "Nothing is polling Telegram. Start `tally poll_telegram`."
    if not settings.DISABLE_AI and CronJob.objects.filter(next_run_at__lt=timezone.now() - _OVERDUE).exists():
        yield f"Reminders are overdue. Start `tally {'beat' if settings.REDIS_URL else 'serve'}`."
    if state["queue"]["oldest_waiting_seconds"] > _SLOW_QUEUE_SECONDS:
        yield f"Messages have waited {state['queue']['oldest_waiting_seconds']:.0f} s. Check that Tally is running."
    for channel in pushing_channels():
        if fault := undelivered.waiting_for_operator(channel.name):
            yield f"Replies are not going out. {fault}"
    if state["queue"]["parked"]:
        yield f"Parked messages: {state['queue']['parked']}. See why, and retry them, at /admin/bot/parkedmessage/."
