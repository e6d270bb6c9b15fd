"""The one commit of a turn: the message's status, its writes, the transcript, the reply and the question."""

import time
from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.connections import leave_no_trace
from accounts.models import User
from bot.messages import Kind, Reply
from bot.models import InboundMessage, InboundStatus
from bot.pipeline import inbound, outbox
from bot.pipeline.finishing import enclosures
from bot.pipeline.leases import Lease
from bot.pipeline.notices import identifier, reply_line
from bot.pipeline.privacy import passwords, withholding
from bot.pipeline.turn import Outcome
from bot.results import ToolResult
from inbox import attachments, transcripts
from inbox.models import ChatMessage, Role, Trace


def commit(
    lease: Lease,
    message: InboundMessage,
    user: User | None,
    status: InboundStatus,
    act: Callable[[], Outcome],
    trace: Trace | None,
) -> Outcome:
    """All of it happens, or none. With no trace, no transcript is written either."""
    with transaction.atomic():
        # First, so that a second worker on this message waits here, and then finds it taken.
        inbound.update(message, status=status, user=user and user.pk, **_finished(message, status))
        if passwords.may_hold_one(message):
            transaction.on_commit(leave_no_trace, robust=True)
        started = time.perf_counter()
        outcome = act()
        if outcome.reply:
            meta: dict[str, Any] = {"tools": [result.name for result in outcome.results]}
            meta["llm_calls"] = trace.llm_calls if trace else 0
            if trace:
                trace.timings["act"] = milliseconds_since(started)
                trace.results = [_traced(result) for result in outcome.results]
                if outcome.reply.is_private:
                    withholding.empty(trace)
                line = _transcribe(
                    message, outcome.linked_user or user, outcome.reply, trace, enclosures.marks(outcome)
                )
                meta |= {"line": line.pk} if outcome.reply.is_private else {}
            outbox.add(message.conversation_id, outcome.reply, answers=message, meta=meta)
        # Last, so that a worker that stalled anywhere above is stopped.
        manner: dict[str, Any] = {"manner": outcome.manner.stored()} if outcome.manner else {}
        lease.release(**_question_column(outcome), **_last_call_column(outcome, user), **manner)
    return outcome


def milliseconds_since(started: float) -> float:
    return round((time.perf_counter() - started) * 1000, 1)


def _finished(message: InboundMessage, status: InboundStatus) -> dict[str, Any]:
    """A message that is held or parked keeps its steps, so that its next try repeats none."""
    wiped = {"text": ""} if status != InboundStatus.HELD and passwords.may_hold_one(message) else {}
    steps = [] if status == InboundStatus.DONE else withholding.steps_to_keep(message)
    return {"answered_at": timezone.now(), "steps": steps, **wiped}


def _question_column(outcome: Outcome) -> dict[str, Any]:
    if outcome.question:
        return {"question": outcome.question.model_dump(mode="json")}
    return {} if outcome.keeps_question else {"question": None}


def _last_call_column(outcome: Outcome, user: User | None) -> dict[str, Any]:
    if outcome.reply and outcome.reply.is_private:
        return {"last_call": None}
    last = [{"name": result.name, "arguments": result.arguments} for result in outcome.results[-1:]]
    return {"last_call": last[0] | {"user": user.pk}} if last and user else {}


def _transcribe(
    message: InboundMessage, user: User | None, reply: Reply, trace: Trace, marks: dict[str, Any]
) -> ChatMessage:
    """Gives the reply's line."""
    lines = [reply_line(reply, message.sent_at)]
    lines[0].meta |= marks
    if message.kind != Kind.DUE and not message.answered_at:  # one that was held or parked is there already
        meta: dict[str, Any] = {"ref": message.ref} | ({} if message.kind == Kind.TEXT else {"kind": message.kind})
        meta |= {"outside": True} if message.is_forwarded else {}
        said = passwords.as_shown(message)
        lines.insert(0, ChatMessage(role=Role.USER, content=said, meta=meta, sent_at=message.sent_at))
    session_id = message.conversation_id
    transcripts.append(session_id, lines, user=user, identifier=identifier(session_id, user), trace=trace)
    for attachment_id, line in ((message.details.get("attachment"), lines[0]), (reply.attachment_id, lines[-1])):
        if attachment_id:
            attachments.claim(attachment_id, line)
    return lines[-1]


def _traced(result: ToolResult) -> dict[str, Any]:
    ending = {"error": result.error.as_dict()} if result.error else {"data": result.data}
    return {"name": result.name, **ending, "execution_ms": result.execution_ms, "cached": result.cached}
