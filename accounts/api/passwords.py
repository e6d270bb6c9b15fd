"""Changing a password, and resetting it with a link. Asking for the link is in `bot.web`, which can reach chats."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import passwords, sign_ins
from accounts.api.base import OwnerView, PublicView, signed_in
from accounts.api.parsing import validated
from accounts.api.serializers import OkSerializer, SignedInSerializer, code_field, password_field
from accounts.devices import device_of


class PasswordChangeSerializer(serializers.Serializer[Any]):
    password = password_field(default="", allow_blank=True, help_text="The present one, if there is one.")
    new_password = password_field()


class PasswordResetSerializer(serializers.Serializer[Any]):
    token = serializers.CharField(max_length=100, help_text="From the link.")
    password = password_field()
    code = code_field()


@extend_schema(request=PasswordChangeSerializer, responses=OkSerializer)
class ChangeView(OwnerView):
    def post(self, request: Request) -> Response:
        """Change the password, and end every other sign-in."""
        passwords.change(self.sign_in, **validated(request, PasswordChangeSerializer))
        return Response({"ok": True})


@extend_schema(request=PasswordResetSerializer, responses=SignedInSerializer)
class ResetView(PublicView):
    def post(self, request: Request) -> Response:
        """Set a new password and sign in. Every earlier sign-in and API token ends."""
        sign_ins.limit_address(device := device_of(request))
        user = passwords.reset(**validated(request, PasswordResetSerializer))
        return signed_in(request, sign_ins.open_sign_in(user, device))
