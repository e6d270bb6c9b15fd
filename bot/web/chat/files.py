"""Files in the web chat: sending one, and getting one back."""

from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.api.schema import A_FILE
from bot.pipeline import converse
from bot.pipeline.files import uploads
from bot.web.chat.shapes import ChatAnswer
from bot.web.chat.turns import ChatSerializer, answer_response, keyed, message_from
from bot.web.negotiation import AnyAccept
from inbox import attachments
from inbox.models import Attachment

_SHOWN_IN_A_PAGE = ("image/jpeg", "image/png", "image/gif", "image/webp", "audio/")


class ChatUploadSerializer(ChatSerializer):
    file = serializers.FileField(allow_empty_file=True)
    message = serializers.CharField(required=False, allow_blank=True, default="", help_text="A caption.")
    button = None  # type: ignore[assignment]


@extend_schema(request=ChatUploadSerializer, responses=ChatAnswer)
class UploadView(APIView):
    parser_classes = (MultiPartParser,)

    def post(self, request: Request) -> Response:
        """One turn, about a voice note, a receipt, any other picture, or a statement."""
        user, fields = caller(request), keyed(request, validated(request, ChatUploadSerializer))
        file = fields.pop("file")
        message = uploads.enclosed_in(message_from(user, fields), user, file)
        return answer_response(converse.converse(message, limited=False))


class AttachmentView(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(responses=A_FILE)
    def get(self, request: Request, id: UUID) -> HttpResponse:
        """A file that the caller sent, or was sent."""
        return served(get_object_or_404(caller(request).attachments, pk=id))


def served(attachment: Attachment) -> HttpResponse:
    is_shown = attachment.media_type.startswith(_SHOWN_IN_A_PAGE)
    headers = {
        "Content-Disposition": content_disposition_header(not is_shown, attachment.name) or "attachment",
        "Content-Security-Policy": "sandbox",
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(attachments.read(attachment.pk), attachment.media_type, headers=headers)
