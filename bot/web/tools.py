"""The tool registry over REST."""

from dataclasses import replace
from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from drf_spectacular.utils import extend_schema
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller, is_read_only
from accounts.api.envelope import refusal
from accounts.api.parsing import validated
from accounts.api.schema import page_of
from accounts.models import User
from bot.language import Call
from bot.replies import Voice, word_question
from bot.results import ToolResult
from bot.tools import Tool, ToolContext, all_tools, confirmations, executor
from bot.web.fields import MomentField
from finance.api.base import MoneyView


class CallOptionsSerializer(serializers.Serializer[Any]):
    """What any call may hold beside its tool's arguments."""

    thread_id = serializers.CharField(max_length=200, required=False, allow_null=True, allow_blank=True)
    now_iso = MomentField(required=False, allow_null=True)


class ToolListing(BaseModel):
    name: str
    description: str
    parameters: dict[str, Any]
    category: str
    plan: str
    available: bool
    writes: bool
    needs_confirmation: bool
    cache_seconds: int
    limits: dict[str, int]
    remaining: dict[str, int]


class ToolMeta(BaseModel):
    execution_ms: int
    cached: bool


class ToolAnswer(BaseModel):
    ok: Literal[True]
    data: dict[str, Any]
    meta: ToolMeta


@extend_schema(responses=page_of(ToolListing))
class ToolListView(APIView):
    def get(self, request: Request) -> Response:
        """Every tool, those above the caller's plan included."""
        listed = [_listing(tool, caller(request), is_read_only(request)) for tool in all_tools()]
        return Response({"results": listed, "next": None})


class _CallView(MoneyView):
    def context(self, thread: str, now: datetime | None) -> ToolContext:
        access = self.access
        return replace(access, actor=replace(access.actor, thread=thread), now=now or access.now)


@extend_schema(request=dict, responses=ToolAnswer)
class ToolCallView(_CallView):
    def post(self, request: Request, name: str) -> Response:
        options, body = validated(request, CallOptionsSerializer), self.body
        if not is_read_only(request) and (earlier := idempotency.earlier_answer(request)):
            return earlier
        context = self.context(options.get("thread_id") or "", options.get("now_iso"))
        arguments = {key: value for key, value in body.items() if key not in options}
        call = executor.admit(context, name, arguments)

        def answer() -> Response:
            return _respond(context, executor.execute(context, call))

        # A read-only token must not even use up a key.
        is_read = context.actor.read_only or (isinstance(call, executor.Admitted) and not call.tool.writes)
        return answer() if is_read else idempotency.once(request, answer)


@extend_schema(request=None, responses=ToolAnswer)
class ConfirmationView(_CallView):
    def post(self, request: Request, confirmation_id: UUID) -> Response:
        """Run, once, a call that answered CONFIRMATION_REQUIRED."""
        user = self.access.user
        if earlier := idempotency.earlier_answer(request):
            return earlier
        held = confirmations.find(user, confirmation_id)
        context = self.context(held.thread, held.now)
        call = executor.admit(context, held.tool, held.arguments, confirmed=True)

        def answer() -> Response:
            confirmations.use(held)
            return _respond(context, executor.execute(context, call))

        return idempotency.once(request, answer)


def _respond(context: ToolContext, result: ToolResult) -> Response:
    if isinstance(result.error, executor.ConfirmationRequired):
        held = confirmations.hold(context, result)
        result.error.details.update(confirmation_id=str(held.pk), expires_at=held.expires_at)
    if result.error:
        return refusal(result.error)  # not raised, which would roll its log back
    data = dict(result.data)
    if result.question:
        voice = Voice(context.user.locale, context.today, context.book.currency)
        data["question"] = word_question(voice, Call(result.name, result.arguments), result.question, "").text
    body = {"ok": True, "data": data, "meta": {"execution_ms": result.execution_ms, "cached": result.cached}}
    return Response(body, headers={"X-Correlation-ID": str(context.actor.batch)})


def _listing(tool: Tool, user: User, read_only: bool) -> dict[str, Any]:
    declared = {name: getattr(tool, name) for name in ToolListing.model_fields if hasattr(tool, name)}
    is_available = tool.is_available_to(user) and not (read_only and tool.writes)
    for_user = {"available": is_available, "remaining": executor.remaining_quota(tool, user)}
    return declared | for_user | {"limits": tool.limits._asdict()}
