from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api.authentication import caller
from accounts.api.parsing import validated
from bot.channels import web
from bot.pipeline.converse import converse
from bot.web.fields import MomentField
from inbox import transcripts
from inbox.models import ChatMessage

_CLOCK_SKEW = timedelta(minutes=5)
_HISTORY_LENGTH = 100


class ChatSerializer(serializers.Serializer[Any]):
    message = serializers.CharField(help_text="With `button`, that button's label.")
    button = serializers.CharField(max_length=64, required=False, help_text="The `data` of a button that was pressed.")
    message_id = serializers.CharField(max_length=128, required=False, allow_null=True)
    sent_at = MomentField(required=False, allow_null=True)

    def validate_sent_at(self, sent_at: datetime | None) -> datetime | None:
        if sent_at and sent_at > timezone.now() + _CLOCK_SKEW:
            raise serializers.ValidationError("sent_at can be at most 5 minutes ahead.")
        return sent_at


class ChatView(APIView):
    def post(self, request: Request) -> Response:
        answer = converse(web.read_request(caller(request), **validated(request, ChatSerializer)))
        body = {
            "reply": answer.reply.text,
            "buttons": [asdict(button) for button in answer.reply.buttons],
            "awaiting_input": answer.reply.awaiting_input,
            "tools": answer.tools,
            "llm_calls": answer.llm_calls,
            "session_id": answer.session_id,
        }
        return Response(body, headers={"X-Correlation-ID": str(answer.correlation_id)})


class HistoryView(APIView):
    def get(self, request: Request) -> Response:
        lines = transcripts.latest(web.session_id(caller(request)), _HISTORY_LENGTH)
        return Response({"results": [_line(line) for line in lines], "next": None})


def _line(line: ChatMessage) -> dict[str, Any]:
    return {
        "id": line.pk,
        "role": line.role,
        "content": line.content,
        "buttons": line.meta.get("buttons", []),
        "message_id": line.meta.get("ref"),
        "sent_at": line.sent_at,
    }
