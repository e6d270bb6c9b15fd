"""Making, listing and revoking API tokens."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import api_tokens
from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.paging import paged
from accounts.api.parsing import validated
from accounts.api.schema import PAGING, page_of
from accounts.errors import Invalid


class NewApiTokenSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=100, help_text="What will use it.")
    read_only = serializers.BooleanField(default=False)  # type: ignore[assignment]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A misspelt `read_only` would otherwise make a token that can write.
        if unknown := sorted(self.initial_data.keys() - self.fields.keys()):
            raise Invalid("A token takes only name and read_only.", field=unknown[0][:64])
        return attrs


class ApiTokenSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    read_only = serializers.BooleanField()  # type: ignore[assignment]
    ends_with = serializers.CharField()
    created_at = serializers.DateTimeField()
    last_used_at = serializers.DateTimeField(allow_null=True, help_text="To the minute.")


class IssuedApiTokenSerializer(ApiTokenSerializer):
    token = serializers.CharField(help_text="Shown only this once.")


class TokensView(APIView):
    @extend_schema(parameters=PAGING, responses=page_of(ApiTokenSerializer))
    def get(self, request: Request) -> Response:
        """The caller's API tokens, newest first."""
        return paged(request, caller(request).api_tokens.order_by("-pk"), lambda token: ApiTokenSerializer(token).data)

    @extend_schema(request=NewApiTokenSerializer, responses={201: IssuedApiTokenSerializer})
    def post(self, request: Request) -> Response:
        """Make an API token."""
        given = validated(request, NewApiTokenSerializer)

        def issue() -> Response:
            row, token = api_tokens.create(caller(request), **given)
            return Response({**ApiTokenSerializer(row).data, "token": token}, 201)

        response = idempotency.once(request, issue, is_secret=True)
        response["Cache-Control"] = "no-store"
        return response


class TokenView(APIView):
    @extend_schema(responses=ApiTokenSerializer)
    def get(self, request: Request, id: int) -> Response:
        """One API token, without the token itself."""
        return Response(ApiTokenSerializer(api_tokens.access(caller(request), id)).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Revoke it, at once."""
        return idempotency.once_with_no_content(request, lambda: api_tokens.revoke(caller(request), id))
