"""The lines of a web chat: reading them, and deleting one."""

from typing import Any

from django.db.models import prefetch_related_objects
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.paging import Paging
from accounts.api.schema import page_of
from bot.channels import web
from bot.pipeline.chats import web_chats
from bot.web.chat.shapes import ChatLine, line_body
from bot.web.chat.turns import CHAT_ID
from inbox import feedback
from inbox.models import ChatMessage


class _HistoryQuery(serializers.Serializer[Any]):
    chat_id = serializers.RegexField(CHAT_ID, default=web.MAIN_CHAT)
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


class MessageView(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """One line of a web chat, with its files. What it recorded stays."""
        return idempotency.once_with_no_content(request, lambda: web_chats.delete_line(caller(request), id))
