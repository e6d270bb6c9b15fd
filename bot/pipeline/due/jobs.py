"""A job's run: its message is sent as it is, or its prompt is run as a turn in its own chat."""

from dataclasses import replace
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from bot.assistant.models import JobRun
from bot.assistant.scheduling import runs
from bot.messages import SCHEDULE, Due, Reply
from bot.models import InboundMessage
from bot.pipeline import inbound, reach, reading
from bot.pipeline.turn import SILENCE, Outcome, Plan, Turn
from bot.replies.assistant import schedules

_SECONDS = 120
_LATE = timedelta(hours=1)


def queue_due() -> list[str]:
    """Safe to repeat, and to run twice at once. Gives the conversations that now have a turn to run."""
    if settings.DISABLE_AI:
        return []
    runs.claim_due(timezone.now())
    _give_up_on_the_parked()
    return [chat for user_id in runs.users_with_one_to_start() if (chat := _queue_next(user_id))]


def plan(turn: Turn, run_id: int) -> Plan:
    run = runs.running().filter(pk=run_id).select_related("job").first()
    if not run:
        return Plan.silent("job_gone")
    if turn.message.due.in_its_own_chat:
        return replace(reading.plan(turn), seconds=_SECONDS)
    text = turn.message.text
    if timezone.now() - run.due_at > _LATE:
        text += "\n" + schedules.lateness(turn.voice, turn.user.local_time(run.due_at).isoformat())
    outcome = Outcome(Reply(text), keeps_question=True, is_outside=run.job.is_outside, is_verbatim=True)
    return Plan("job", action=lambda: outcome)


def close(turn: Turn, run_id: int, outcome: Outcome) -> Outcome:
    """Also starts the user's next run. A job that was deleted meanwhile says nothing."""
    due = turn.message.due
    has_failed = any(result.name == "unknown" or result.error for result in outcome.results) and not outcome.question
    was_running = runs.finish(run_id, failed=has_failed)
    _queue_next(turn.user.pk)
    if not was_running:  # its chat was erased while this row was still in use
        InboundMessage.objects.filter(pk=turn.message.pk).update(text="", details={})
    if not (was_running and outcome.reply):
        return SILENCE
    if not due.in_its_own_chat:
        return outcome
    reply = replace(outcome.reply, text=f"{due.name}:\n{outcome.reply.text}")
    return replace(outcome, reply=reply, is_outside=outcome.is_outside or due.after_outside)


@transaction.atomic
def _queue_next(user_id: int) -> str | None:
    if not (run := runs.start_next(user_id)):
        return None
    job = run.job
    chat = job.chat_id if job.prompt and job.chat_id else reach.last_used_chat(run.user)
    due = Due(run_id=run.pk, name=job.name, in_its_own_chat=bool(job.prompt), after_outside=job.is_outside)
    inbound.store(due.message(_delivery_id(run), user_id, timezone.now(), job.prompt or job.message), conversation=chat)
    return chat


def _give_up_on_the_parked() -> None:
    """A run whose message kept failing must not hold up its user's others."""
    under_way = {_delivery_id(run): run.pk for run in runs.running().only("pk")}
    alive = inbound.waiting().filter(channel=SCHEDULE).values_list("delivery_id", flat=True) if under_way else ()
    for delivery_id in under_way.keys() - set(alive):
        runs.finish(under_way[delivery_id], failed=True)


def _delivery_id(run: JobRun) -> str:
    return f"job:{run.pk}"
