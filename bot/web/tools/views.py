"""Listing the tools, calling one, and confirming a call."""

from functools import partial
from typing import Any, Literal
from uuid import UUID

from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller, is_read_only
from accounts.api.envelope import refusal
from accounts.api.parsing import validated
from accounts.api.schema import page_of
from accounts.models import User
from bot.replies import word_results
from bot.results import ToolResult
from bot.tools import Tool, ToolContext, confirmations, executor, offered_tools
from bot.web.tools import calls
from finance.api.base import MoneyView

_WORDED = OpenApiParameter("worded", bool, description="Word `meta.text`, or the error's message, as the chat would.")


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
    text: str = ""


class ToolAnswer(BaseModel):
    ok: Literal[True]
    data: dict[str, Any]
    meta: ToolMeta


@extend_schema(responses=page_of(ToolListing))
class ToolListView(APIView):
    def get(self, request: Request) -> Response:
        """Every tool on offer, those above the caller's plan included."""
        listed = [_listing(tool, caller(request), is_read_only(request)) for tool in offered_tools()]
        return Response({"results": listed, "next": None})


@extend_schema(request=dict, responses=ToolAnswer, parameters=[_WORDED])
class ToolCallView(MoneyView):
    def post(self, request: Request, name: str) -> Response:
        options, body = validated(request, calls.CallOptionsSerializer), self.body
        if not is_read_only(request) and (earlier := idempotency.earlier_answer(request)):
            return earlier
        context = calls.within(self.access, options.get("thread_id"), options.get("now_iso"))
        arguments = {key: value for key, value in body.items() if key not in options}
        call = executor.admit(context, name, arguments)
        if executor.sends_out(call) and not context.actor.read_only:
            context = calls.keyed(request, context)
            return idempotency.once(request, partial(_respond, request, context, executor.execute(context, call)))

        def answer() -> Response:
            return _respond(request, context, executor.execute(context, call))

        # A read-only token must not even use up a key.
        is_read = context.actor.read_only or (isinstance(call, executor.Admitted) and not executor.writes(call))
        return answer() if is_read else idempotency.once(request, answer)


@extend_schema(request=None, responses=ToolAnswer, parameters=[_WORDED])
class ConfirmationView(MoneyView):
    def post(self, request: Request, confirmation_id: UUID) -> Response:
        """Run, once, a call that answered CONFIRMATION_REQUIRED."""
        user = self.access.user
        if earlier := idempotency.earlier_answer(request):
            return earlier
        held = confirmations.find(user, confirmation_id)
        context = calls.within(self.access, held.thread, held.now)
        call = executor.admit(context, held.tool, held.arguments, confirmed=True)

        def answer() -> Response:
            confirmations.use(held)
            return _respond(request, context, executor.execute(context, call))

        return idempotency.once(request, answer)


def _respond(request: Request, context: ToolContext, result: ToolResult) -> Response:
    body = calls.answer(context, result)
    is_worded = request.query_params.get("worded") in ("1", "true")
    if is_worded and not isinstance(result.error, executor.ConfirmationRequired):  # which has its `offer`
        text = word_results(calls.voice_of(context), [result]).text
        if result.error:
            result.error.message = text
        else:
            body["meta"]["text"] = text
    if result.error:
        return refusal(result.error)  # not raised, which would roll its log back
    return Response(body, headers={"X-Correlation-ID": str(context.actor.batch)})


def _listing(tool: Tool, user: User, read_only: bool) -> dict[str, Any]:
    declared = {name: getattr(tool, name) for name in ToolListing.model_fields if hasattr(tool, name)}
    is_available = tool.is_available_to(user) and not (read_only and tool.always_writes)
    for_user = {"available": is_available, "remaining": executor.remaining_quota(tool, user)}
    return declared | for_user | {"limits": tool.limits._asdict()}
