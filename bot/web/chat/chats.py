"""/api/chats: the caller's chats on the web."""

from datetime import datetime
from typing import Any

from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.paging import paged
from accounts.api.parsing import validated
from accounts.api.schema import page_of
from bot.pipeline.chats import web_chats


class WebChatShape(BaseModel):
    id: str = Field(description='The `chat_id` of /chat. Everyone has "main".')
    session_id: str
    title: str
    last_message_at: datetime | None


class ChatTitleSerializer(serializers.Serializer[Any]):
    title = serializers.CharField(max_length=100, allow_blank=True, default="", help_text="Blank: its first message.")


class ChatsView(APIView):
    @extend_schema(responses=page_of(WebChatShape))
    def get(self, request: Request) -> Response:
        """The main chat first, and then the latest."""
        return paged(request, web_chats.of(caller(request)), vars)

    @extend_schema(request=ChatTitleSerializer, responses={201: WebChatShape})
    def post(self, request: Request) -> Response:
        """Start another web chat."""
        title = validated(request, ChatTitleSerializer)["title"]
        return idempotency.once(request, lambda: Response(vars(web_chats.start(caller(request), title)), 201))


class OneChatView(APIView):
    @extend_schema(responses=WebChatShape)
    def get(self, request: Request, id: str) -> Response:
        """One of the caller's web chats."""
        return Response(vars(web_chats.get(caller(request), id)))

    @extend_schema(request=ChatTitleSerializer, responses=WebChatShape)
    def patch(self, request: Request, id: str) -> Response:
        """Rename it."""
        title = validated(request, ChatTitleSerializer)["title"]
        return idempotency.once(request, lambda: Response(vars(web_chats.rename(caller(request), id, title))))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: str) -> Response:
        """With its messages and files. Its entries stay."""
        return idempotency.once_with_no_content(request, lambda: web_chats.delete(caller(request), id))
