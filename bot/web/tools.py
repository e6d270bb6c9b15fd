"""The tool registry over REST."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils import timezone
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.models import User
from bot.language import Call
from bot.replies import Voice, word_question
from bot.results import ToolResult
from bot.tools import Tool, ToolContext, all_tools, confirmations, executor
from bot.web.fields import MomentField
from finance import books
from finance.history import Actor


class CallOptionsSerializer(serializers.Serializer[Any]):
    """What any call may hold beside its tool's arguments."""

    thread_id = serializers.CharField(max_length=200, required=False, allow_null=True, allow_blank=True)
    now_iso = MomentField(required=False, allow_null=True)


class ToolListView(APIView):
    def get(self, request: Request) -> Response:
        return Response({"results": [_describe(tool, caller(request)) for tool in all_tools()], "next": None})


class ToolCallView(APIView):
    def post(self, request: Request, name: str) -> Response:
        options = validated(request, CallOptionsSerializer)
        arguments = {key: value for key, value in dict(request.data).items() if key not in options}
        context = _context(caller(request), options.get("thread_id") or "", options.get("now_iso") or timezone.now())
        result = executor.execute(context, name, arguments)
        if isinstance(result.error, executor.ConfirmationRequired):
            waiting = confirmations.hold(context, result)
            result.error.details.update(confirmation_id=str(waiting.pk), expires_at=waiting.expires_at)
        return _respond(context, result)


class ConfirmationView(APIView):
    def post(self, request: Request, confirmation_id: UUID) -> Response:
        call = confirmations.claim(caller(request), confirmation_id)
        context = _context(caller(request), call.thread, call.now)
        return _respond(context, executor.execute(context, call.tool, call.arguments, confirmed=True))


def _context(user: User, thread: str, now: datetime) -> ToolContext:
    return ToolContext(Actor(user, source="api", thread=thread), books.book_of(user), now)


def _respond(context: ToolContext, result: ToolResult) -> Response:
    if result.error:
        raise result.error
    data = dict(result.data)
    if missing := data.get("missing_fields"):
        voice = Voice(context.user.locale, context.today, context.book.currency)
        data["question"] = word_question(voice, Call(result.name, result.arguments), missing[0], "").text
    body = {"ok": True, "data": data, "meta": {"execution_ms": result.execution_ms, "cached": result.cached}}
    return Response(body, headers={"X-Correlation-ID": str(context.actor.batch)})


def _describe(tool: Tool, user: User) -> dict[str, Any]:
    return {
        "name": tool.name,
        "description": tool.description,
        "parameters": tool.parameters,
        "category": tool.category,
        "plan": tool.plan,
        "available": executor.is_available(tool, user),
        "writes": tool.writes,
        "needs_confirmation": tool.needs_confirmation,
        "cache_seconds": tool.cache_seconds,
        "limits": tool.limits._asdict(),
        "remaining": executor.remaining_quota(tool, user),
    }
