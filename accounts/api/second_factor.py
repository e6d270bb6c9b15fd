"""Turning the second factor on and off."""

from typing import Any

from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import second_factor, sign_ins
from accounts.api.base import OwnerView
from accounts.api.parsing import validated
from accounts.api.serializers import OkSerializer, OwnerSerializer


class CodeSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(max_length=40, help_text="From the authenticator app, or a recovery code.")


class SecondFactorState(BaseModel):
    enabled: bool
    required: bool = Field(description="The caller is staff, and the operator requires it of staff.")
    recovery_codes_left: int


class SecondFactorSecret(BaseModel):
    secret: str
    uri: str
    qr: str = Field(description="The uri's QR code, as a data: address.")


class RecoveryCodes(BaseModel):
    recovery_codes: list[str] = Field(description="Each works once. They cannot be shown again.")


class SecondFactorView(OwnerView):
    @extend_schema(responses=SecondFactorState)
    def get(self, request: Request) -> Response:
        """Whether the caller has a second factor."""
        user = self.sign_in.user
        state = SecondFactorState(
            enabled=second_factor.is_on(user),
            required=second_factor.is_required_of(user),
            recovery_codes_left=second_factor.recovery_codes_left(user),
        )
        return Response(state.model_dump())

    @extend_schema(request=OwnerSerializer, responses=SecondFactorSecret)
    def post(self, request: Request) -> Response:
        """A secret for an authenticator app. Nothing changes until it is enabled with a code."""
        import segno

        sign_ins.confirm_owner(self.sign_in, **validated(request, OwnerSerializer))
        secret, uri = second_factor.begin(self.sign_in.user)
        qr = segno.make(uri, micro=False).svg_data_uri(scale=4, light="#fff")
        return Response(SecondFactorSecret(secret=secret, uri=uri, qr=qr).model_dump())


@extend_schema(request=CodeSerializer, responses=RecoveryCodes)
class EnableView(OwnerView):
    def post(self, request: Request) -> Response:
        """Turn the second factor on, and end every other sign-in."""
        return Response({"recovery_codes": second_factor.turn_on(self.sign_in, **validated(request, CodeSerializer))})


@extend_schema(request=CodeSerializer, responses=OkSerializer)
class DisableView(OwnerView):
    def post(self, request: Request) -> Response:
        """Turn the second factor off."""
        second_factor.turn_off(self.sign_in.user, **validated(request, CodeSerializer))
        return Response({"ok": True})


@extend_schema(request=CodeSerializer, responses=RecoveryCodes)
class RecoveryCodesView(OwnerView):
    def post(self, request: Request) -> Response:
        """New recovery codes, in place of the old."""
        codes = second_factor.renew_recovery_codes(self.sign_in.user, **validated(request, CodeSerializer))
        return Response({"recovery_codes": codes})
