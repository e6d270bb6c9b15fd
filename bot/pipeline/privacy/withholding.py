"""Keeps other people's messages out of all that staff read, and out of every export.

A turn is private once a tool has given it such messages, or while it follows an offer made in such a turn. Its reply
is then only in the outbox, for a day, and the transcript has a notice in its place. So a model cannot repeat it from
the history either. Its trace and its tool runs keep the tools' names, and nothing that they were given or gave.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.connections import leave_no_trace
from bot.messages import Kind
from bot.models import Conversation, InboundMessage, OutboundMessage, OutboundStatus
from bot.pipeline.questions import Question
from bot.pipeline.turn import Outcome, plain_voice
from bot.results import ToolResult
from inbox.models import ChatMessage, Trace

_LIFETIME = timedelta(hours=24)
_HARMLESS = ("rule", "confidence", "needs_yes")


def is_private(message: InboundMessage) -> bool:
    """As far as its turn has come. What falls due answers no offer."""
    follows_one = message.kind != Kind.DUE and (message.conversation.question or {}).get("is_private")
    return bool(follows_one) or any(map(_has_read_them, message.steps))


def marked(message: InboundMessage, results: Sequence[ToolResult]) -> list[ToolResult]:
    """For the executor's log: a model may have copied those messages into any call's arguments."""
    return [replace(result, is_private=True) for result in results] if is_private(message) else list(results)


def applied(message: InboundMessage, finish: Callable[[], Outcome]) -> Callable[[], Outcome]:
    def finish_privately() -> Outcome:
        outcome = finish()
        if not (outcome.reply and (is_private(message) or any(result.is_private for result in outcome.results))):
            return outcome
        asked = outcome.question
        return replace(
            outcome,
            reply=replace(outcome.reply, is_private=True),
            question=asked.model_copy(update={"is_private": True}) if asked and asked.calls else asked,
            manner=outcome.manner and replace(outcome.manner, opening=""),
        )

    return finish_privately


def empty(trace: Trace) -> None:
    """It keeps what the inbox sorts by: the rule, the tools, and whether each failed."""
    reading = {name: trace.reading[name] for name in _HARMLESS if name in trace.reading}
    reading["calls"] = [{"name": call["name"], "arguments": {}} for call in trace.reading.get("calls", ())]
    if trace.reading.get("model", {}).get("failed_because"):
        reading["model"] = {"failed_because": "withheld"}
    trace.reading, trace.results = reading | {"withheld": True}, [_emptied(result) for result in trace.results]


def steps_to_keep(message: InboundMessage) -> list[dict[str, Any]]:
    """For a parked message: its writes, so that a retry repeats none. After those messages, none was made."""
    kept: list[dict[str, Any]] = []
    for step in message.steps:
        if _has_read_them(step):
            others = [done for done in step["done"] if not done.get("is_private")]
            return [*kept, step | {"done": others}] if others else kept
        kept.append(step)
    return kept


def for_its_reader(line: ChatMessage) -> str:
    """A line's text, as the user whose chat it is may see it."""
    if not line.is_withheld:
        return line.content
    copy = _live().filter(conversation=line.session_id, meta__line=line.pk).order_by("pk")
    text = "\n".join(copy.values_list("text", flat=True))
    return text or plain_voice(line.session.user, {}).say("notice.no_longer_kept")


@transaction.atomic
def purge_expired() -> None:
    oldest = timezone.now() - _LIFETIME
    expired = OutboundMessage.objects.filter(is_private=True, created_at__lte=oldest)
    for chat in Conversation.objects.filter(pk__in=expired.values("conversation"), question__is_private=True):
        if Question.model_validate(chat.question).asked_at <= oldest:
            Conversation.objects.filter(pk=chat.pk, question__id=(chat.question or {})["id"]).update(question=None)
    unsent = expired.filter(status__in=OutboundStatus.still_to_go())
    unsent.update(status=OutboundStatus.FAILED, error="It quoted other people, and is no longer kept")
    if expired.update(text="", buttons=[], is_private=False):
        transaction.on_commit(leave_no_trace, robust=True)


def _live() -> QuerySet[OutboundMessage]:
    return OutboundMessage.objects.filter(is_private=True, created_at__gt=timezone.now() - _LIFETIME)


def _has_read_them(step: Mapping[str, Any]) -> bool:
    return any(done.get("is_private") for done in step["done"])


def _emptied(result: Mapping[str, Any]) -> dict[str, Any]:
    if "error" in result:
        return {**result, "error": {"code": result["error"]["code"], "message": "", "details": {}}}
    return {**result, "data": {}}
