"""An entry's receipt: the file that it was made from in a chat, or one that was added to it later."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import rate_limits
from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.api.schema import A_FILE
from bot.pipeline.files import uploads
from bot.web.chat.files import served
from bot.web.negotiation import AnyAccept
from finance.api.base import ID_PARAMETER

_UPLOADS = rate_limits.Limit(30, seconds=60)


class ReceiptSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(help_text="A picture or a PDF.")


@extend_schema(parameters=[ID_PARAMETER])
class ReceiptView(APIView):
    content_negotiation_class = AnyAccept
    parser_classes = (MultiPartParser,)

    @extend_schema(responses=A_FILE)
    def get(self, request: Request, id: int) -> HttpResponse:
        """The caller's receipt for this entry, or the voice note that it was made from."""
        return served(uploads.receipt_of(caller(request), id))

    @extend_schema(request=ReceiptSerializer, responses={204: None})
    def put(self, request: Request, id: int) -> Response:
        """Keep a receipt with the entry, in place of any that was added before."""
        user, file = caller(request), validated(request, ReceiptSerializer)["file"]
        rate_limits.enforce(f"receipts:{user.pk}", _UPLOADS)
        return idempotency.once_with_no_content(request, lambda: uploads.add_receipt(user, id, file))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Remove the entry's receipt."""
        return idempotency.once_with_no_content(request, lambda: uploads.receipt_of(caller(request), id).delete())
