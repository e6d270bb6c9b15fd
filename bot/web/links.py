from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import links
from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.connections import release_connection
from accounts.errors import Invalid
from bot.channels import telegram


class LinkToken(BaseModel):
    code: str
    url: str | None
    expires_at: datetime


class LinkTokenSerializer(serializers.Serializer[Any]):
    channel = serializers.ChoiceField([telegram.NAME])


@extend_schema(request=LinkTokenSerializer, responses=LinkToken)
class CreateLinkTokenView(APIView):
    def post(self, request: Request) -> Response:
        channel = validated(request, LinkTokenSerializer)["channel"]
        if not telegram.is_set_up():
            raise Invalid(_("Telegram is not set up on this site: it needs TELEGRAM_BOT_TOKEN."), field="channel")
        code = links.create_code(caller(request), channel)
        release_connection()
        return Response({"code": code.code, "url": telegram.link_url(code.code), "expires_at": code.expires_at})
