from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.parsing import validated
from inbox import feedback
from inbox.models import ChatMessage, Rating


class ThumbSerializer(serializers.Serializer[Any]):
    rating = serializers.ChoiceField(Rating.values, allow_null=True, help_text="Null takes it back.")


@extend_schema(request=ThumbSerializer, responses=ThumbSerializer)
class ThumbView(APIView):
    def post(self, request: Request, id: int) -> Response:
        """Give a thumbs up or down to a reply that the caller got."""
        user, given = caller(request), validated(request, ThumbSerializer)
        reply = feedback.access_reply(id, ChatMessage.objects.filter(session__user=user))

        def write() -> Response:
            feedback.thumb(reply, user, given["rating"])
            return Response(given)

        return idempotency.once(request, write)
