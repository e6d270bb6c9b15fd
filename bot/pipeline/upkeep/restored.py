"""Settles the queues of a database that has come back from an archive.

The site that made the archive may have run on, and sent what was waiting and what fell due. None of that goes again.
A message that was received and not yet handled is left alone: its entry is in no ledger here.
"""

from datetime import datetime

from django.db.models import Q
from django.utils import timezone

from bot.assistant import findings
from bot.assistant.models import JobRun, Pulse, RunStatus, SendStatus, WhatsAppPairing, WhatsAppSend
from bot.assistant.scheduling import pulses, runs
from bot.assistant.whatsapp import sends
from bot.messages import Kind
from bot.models import Conversation, InboundMessage, OutboundMessage, OutboundStatus
from bot.pipeline import inbound
from bot.pipeline.due import recurring
from finance import books
from finance.access import Access, Actor
from finance.markets.models import PredictionWait
from finance.models import StatementImport

_WRITES_TO_OTHERS = "whatsapp_send_message"


def release_leases() -> None:
    """Their holders are gone, and did not die of the message in hand."""
    for model in (Conversation, WhatsAppPairing):
        model.objects.exclude(lease_token=None).update(lease_token=None, busy_until=timezone.now())


def withhold_repeats() -> dict[str, int]:
    """Gives how many there were of each kind."""
    now = timezone.now()
    return {
        "replies": _withdraw_replies(),
        "messages from users' own WhatsApp": _withdraw_whatsapp_sends(),
        "runs of reminders and jobs": _skip_jobs(now),
        "pulses": _skip_pulses(now),
        "notices of recurring entries": _mute_recurring(),
        "notices that an import or a signal is ready": _forget_waits(),
    }


def _withdraw_replies() -> int:
    unsent = OutboundMessage.objects.filter(status__in=OutboundStatus.still_to_go())
    return unsent.update(status=OutboundStatus.FAILED, error="Restored from a backup, and may have been sent already")


def _withdraw_whatsapp_sends() -> int:
    # A yes that is still waiting would send one more.
    for chat in Conversation.objects.filter(question__isnull=False).iterator():
        if any(call["name"] == _WRITES_TO_OTHERS for call in (chat.question or {}).get("calls", ())):
            Conversation.objects.filter(pk=chat.pk).update(question=None)
    unfinished = WhatsAppSend.objects.filter(status__in=sends.UNFINISHED)
    return unfinished.update(status=SendStatus.UNKNOWN, reason="no_answer", text="", chat_id="")


def _skip_jobs(now: datetime) -> int:
    """Each shows as a failed run. The turn of a run that is not running says nothing."""
    runs.claim_due(now)
    unfinished = JobRun.objects.filter(status__in=[RunStatus.WAITING, RunStatus.RUNNING])
    return unfinished.update(status=RunStatus.FAILED, finished_at=now)


def _skip_pulses(now: datetime) -> int:
    """What they would say now counts as told, or the next pulse would say it."""
    queued = [message.user_id for message in _queued() if message.due.pulse]
    missed = list(Pulse.objects.filter(Q(next_run_at__lte=now) | Q(user__in=queued)))
    for pulse in missed:
        user = pulse.user
        pulses.follow_zone(pulse, now)
        findings.mark_told(user, findings.find_new(Access(Actor(user), books.book_of(user), now)))
    return len(missed)


def _mute_recurring() -> int:
    """One that records itself still does, for each date since the archive."""
    while recurring.queue_next_dates():
        pass
    queued = [message for message in _queued() if message.due.recurring_id]
    for message in queued:
        inbound.note(message, muted=True)
    return len(queued)


def _queued() -> list[InboundMessage]:
    return list(inbound.unhandled().filter(kind=Kind.DUE))


def _forget_waits() -> int:
    return (
        StatementImport.objects.filter(is_awaited=True).update(is_awaited=False)
        + PredictionWait.objects.all().delete()[0]
    )
