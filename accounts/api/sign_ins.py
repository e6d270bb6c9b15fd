"""Signing up, in and out."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import sign_ins
from accounts.api import authentication as auth
from accounts.api.base import PublicView, signed_in
from accounts.api.parsing import validated
from accounts.api.serializers import (
    MeSerializer,
    OkSerializer,
    RefreshSerializer,
    SignedInSerializer,
    SignInSerializer,
    SignUpSerializer,
    UserSerializer,
)
from accounts.devices import device_of
from accounts.sign_up import sign_up


@extend_schema(request=SignUpSerializer, responses={201: SignedInSerializer})
class SignUpView(PublicView):
    def post(self, request: Request) -> Response:
        """Create an account and sign in to it. 403 where the site does not allow it."""
        sign_ins.limit_address(device := device_of(request))
        user = sign_up(**validated(request, SignUpSerializer))
        return signed_in(request, sign_ins.open_sign_in(user, device), status=201)


@extend_schema(request=SignInSerializer, responses=SignedInSerializer)
class SignInView(PublicView):
    def post(self, request: Request) -> Response:
        """With a second factor and no `code`, the answer is 401 with `details.reason` of `code_required`."""
        sign_ins.limit_address(device := device_of(request))
        return signed_in(request, sign_ins.sign_in(**validated(request, SignInSerializer), device=device))


@extend_schema(request=RefreshSerializer, responses=SignedInSerializer)
class RefreshView(PublicView):
    def post(self, request: Request) -> Response:
        """Replace both tokens. A spent refresh token that is sent again ends its sign-in."""
        token = validated(request, RefreshSerializer)["refresh_token"]
        token = token or auth.cookie_token(request, auth.REFRESH_COOKIE)
        return signed_in(request, sign_ins.refresh(token, device_of(request)))


@extend_schema(request=None, responses=OkSerializer)
class LogoutView(PublicView):
    def post(self, request: Request) -> Response:
        """End the sign-in of the bearer token, or of the cookies."""
        sign_ins.sign_out(
            auth.bearer_token(request)
            or auth.cookie_token(request, auth.REFRESH_COOKIE)
            or auth.cookie_token(request, auth.ACCESS_COOKIE)
        )
        response = Response({"ok": True})
        auth.clear_cookies(response)
        return response


@extend_schema(responses=MeSerializer)
class MeView(APIView):
    def get(self, request: Request) -> Response:
        """Who is calling."""
        return Response({"user": UserSerializer(request.user).data})
