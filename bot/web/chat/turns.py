"""/chat, and the request that every way of sending a message shares."""

from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.models import User
from bot.channels import web
from bot.messages import Message
from bot.pipeline.chats import web_chats
from bot.pipeline.converse import Answer, converse
from bot.web.chat.shapes import ChatAnswer, answer_body
from bot.web.fields import MomentField

_CLOCK_SKEW = timedelta(minutes=5)
CHAT_ID = r"^[0-9a-z]{1,32}$"


class ChatSerializer(serializers.Serializer[Any]):
    message = serializers.CharField(help_text="With `button`, that button's label.")
    button = serializers.CharField(max_length=64, required=False, help_text="The `data` of a button that was pressed.")
    message_id = serializers.CharField(max_length=128, required=False, allow_null=True)
    sent_at = MomentField(required=False, allow_null=True)
    chat_id = serializers.RegexField(CHAT_ID, default=web.MAIN_CHAT, help_text="From /api/chats.")

    def validate_sent_at(self, sent_at: datetime | None) -> datetime | None:
        if sent_at and sent_at > timezone.now() + _CLOCK_SKEW:
            raise serializers.ValidationError("sent_at can be at most 5 minutes ahead.")
        return sent_at


@extend_schema(request=ChatSerializer, responses=ChatAnswer)
class ChatView(APIView):
    def post(self, request: Request) -> Response:
        """One turn. A repeated `message_id` gets the first answer."""
        return answer_response(converse(message_of(request)))


def message_of(request: Request) -> Message:
    return message_from(caller(request), keyed(request, validated(request, ChatSerializer)))


def message_from(user: User, fields: dict[str, Any]) -> Message:
    web_chats.session_id(user, fields["chat_id"])  # refuses a chat that they do not have
    return web.read_request(user, **fields)


def keyed(request: Request, fields: dict[str, Any]) -> dict[str, Any]:
    """An Idempotency-Key serves as the message's id."""
    if (claim := idempotency.claim(request)) and not fields.get("message_id"):
        return fields | {"message_id": f"key-{claim.pk}-{claim.created_at.timestamp()}"}
    return fields


def answer_response(answer: Answer) -> Response:
    return Response(answer_body(answer), headers={"X-Correlation-ID": str(answer.correlation_id)})
