from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from django.db.models import prefetch_related_objects
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.paging import Paging
from accounts.api.parsing import validated
from accounts.api.schema import page_of
from accounts.models import User
from bot.channels import web
from bot.messages import Button, Message
from bot.pipeline.chats import web_chats
from bot.pipeline.converse import Answer, converse
from bot.pipeline.privacy import withholding
from bot.web.fields import MomentField
from inbox import feedback
from inbox.models import Attachment, ChatMessage

_CLOCK_SKEW = timedelta(minutes=5)
_CHAT_ID = r"^[0-9a-z]{1,32}$"


class ChatSerializer(serializers.Serializer[Any]):
    message = serializers.CharField(help_text="With `button`, that button's label.")
    button = serializers.CharField(max_length=64, required=False, help_text="The `data` of a button that was pressed.")
    message_id = serializers.CharField(max_length=128, required=False, allow_null=True)
    sent_at = MomentField(required=False, allow_null=True)
    chat_id = serializers.RegexField(_CHAT_ID, default=web.MAIN_CHAT, help_text="From /api/chats.")

    def validate_sent_at(self, sent_at: datetime | None) -> datetime | None:
        if sent_at and sent_at > timezone.now() + _CLOCK_SKEW:
            raise serializers.ValidationError("sent_at can be at most 5 minutes ahead.")
        return sent_at


class ChatFile(BaseModel):
    url: str
    name: str
    media_type: str


class ChatCitation(BaseModel):
    title: str
    url: str


class ChatAnswer(BaseModel):
    reply: str
    buttons: list[Button]
    awaiting_input: bool
    tools: list[str]
    llm_calls: int
    session_id: str
    attachments: list[ChatFile]
    citations: list[ChatCitation]


class ChatLine(BaseModel):
    id: int
    chat_id: str
    role: str
    content: str
    buttons: list[Button]
    message_id: str | None
    sent_at: datetime
    attachments: list[ChatFile]
    citations: list[ChatCitation]
    from_staff: bool
    rating: str | None


@extend_schema(request=ChatSerializer, responses=ChatAnswer)
class ChatView(APIView):
    def post(self, request: Request) -> Response:
        """One turn. A repeated `message_id` gets the first answer."""
        return answer_response(converse(message_of(request)))


def message_of(request: Request) -> Message:
    return message_from(caller(request), keyed(request, validated(request, ChatSerializer)))


def message_from(user: User, fields: dict[str, Any]) -> Message:
    web_chats.session_id(user, fields["chat_id"])
    return web.read_request(user, **fields)


def keyed(request: Request, fields: dict[str, Any]) -> dict[str, Any]:
    """An Idempotency-Key serves as the message's id."""
    if (claim := idempotency.claim(request)) and not fields.get("message_id"):
        return fields | {"message_id": f"key-{claim.pk}-{claim.created_at.timestamp()}"}
    return fields


def answer_response(answer: Answer) -> Response:
    return Response(answer_body(answer), headers={"X-Correlation-ID": str(answer.correlation_id)})


def answer_body(answer: Answer) -> dict[str, Any]:
    return {
        "reply": answer.reply.text,
        "buttons": [asdict(button) for button in answer.reply.buttons],
        "awaiting_input": answer.reply.awaiting_input,
        "tools": answer.tools,
        "llm_calls": answer.llm_calls,
        "session_id": answer.session_id,
        "attachments": _files(Attachment.objects.filter(pk=sent)) if (sent := answer.reply.attachment_id) else [],
        "citations": _citations(answer),
    }


def _citations(answer: Answer) -> list[dict[str, str]]:
    """From the transcript, so that a repeat gives none for a message that has been deleted."""
    if "web_search" not in answer.tools:
        return []
    lines = ChatMessage.objects.filter(session=answer.session_id, trace__correlation_id=answer.correlation_id)
    return [each for meta in lines.values_list("meta", flat=True) for each in meta.get("citations", [])]


class _HistoryQuery(serializers.Serializer[Any]):
    chat_id = serializers.RegexField(_CHAT_ID, default=web.MAIN_CHAT)
    limit = serializers.IntegerField(min_value=1, required=False)
    offset = serializers.IntegerField(min_value=0, required=False)


class _HistoryPaging(Paging):
    default_limit = 100


@extend_schema(parameters=[_HistoryQuery], responses=page_of(ChatLine))
class HistoryView(APIView):
    def get(self, request: Request) -> Response:
        """The last 100 lines of one of the caller's web chats, oldest first. `next` has those before them."""
        query, paging = _HistoryQuery(data=request.query_params), _HistoryPaging()
        query.is_valid(raise_exception=True)
        session_id = web_chats.session_id(caller(request), query.validated_data["chat_id"])
        lines = paging.paginate_queryset(ChatMessage.objects.filter(session=session_id).reverse(), request)[::-1]
        prefetch_related_objects(lines, "attachments")
        ratings = feedback.thumbs_on(lines)
        rated = [line_body(line) | {"rating": ratings.get(line.pk)} for line in lines]
        return paging.get_paginated_response(rated)


def line_body(line: ChatMessage) -> dict[str, Any]:
    shown = line.meta.get("file")  # on the copy of a job's reply
    return {
        "id": line.pk,
        "chat_id": web.chat_id_of(line.session_id),
        "role": line.role,
        "content": withholding.for_its_reader(line),
        "buttons": line.meta.get("buttons", []),
        "message_id": line.meta.get("ref"),
        "sent_at": line.sent_at,
        "attachments": _files(Attachment.objects.filter(pk=shown) if shown else line.attachments.all()),
        "citations": line.meta.get("citations", []),
        "from_staff": bool(line.meta.get("by_staff")),
    }


def _files(files: Iterable[Attachment]) -> list[dict[str, str]]:
    return [{"url": f"/chat/files/{each.pk}", "name": each.name, "media_type": each.media_type} for each in files]
