"""What a tool call over REST and one over MCP share: the options beside its arguments, and its answer."""

from dataclasses import replace
from datetime import datetime
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from rest_framework import serializers
from rest_framework.request import Request

from accounts.api import idempotency
from bot.language import Call
from bot.replies import Voice, word_offer, word_question
from bot.results import ToolResult
from bot.tools import ToolContext, confirmations, executor
from bot.web.fields import MomentField


class CallOptionsSerializer(serializers.Serializer[Any]):
    """What any call may hold beside its tool's arguments."""

    thread_id = serializers.CharField(max_length=200, required=False, allow_null=True, allow_blank=True)
    now_iso = MomentField(required=False, allow_null=True)


def within(context: ToolContext, thread: str | None, now: datetime | None) -> ToolContext:
    return replace(context, actor=replace(context.actor, thread=thread or ""), now=now or context.now)


def keyed(request: Request, context: ToolContext) -> ToolContext:
    """Every request under one Idempotency-Key gets the same batch, by which a tool that sends out knows a repeat."""
    if context.actor.read_only or not (claim := idempotency.claim(request)):
        return context
    batch = uuid5(NAMESPACE_OID, f"{claim.pk} {claim.created_at.timestamp()}")
    return replace(context, actor=replace(context.actor, batch=batch))


def voice_of(context: ToolContext) -> Voice:
    return Voice(context.user.locale, context.today, context.book.currency)


def answer(context: ToolContext, result: ToolResult) -> dict[str, Any]:
    """The body of the reply. A call that needs a yes is held, and its error says under which id."""
    if isinstance(result.error, executor.ConfirmationRequired):
        held = confirmations.hold(context, result)
        result.error.details.update(confirmation_id=str(held.pk), expires_at=held.expires_at.isoformat())
        if preview := result.error.details.get("preview"):
            offer = word_offer(voice_of(context), [Call(result.name, {**result.arguments, **preview})], "", {})
            result.error.details["offer"] = offer.text
    if result.error:
        return {"ok": False, "error": result.error.as_dict()}
    data = dict(result.data)
    if result.question:
        call = Call(result.name, result.arguments)
        data["question"] = word_question(voice_of(context), call, result.question, "").text
    return {"ok": True, "data": data, "meta": {"execution_ms": result.execution_ms, "cached": result.cached}}
