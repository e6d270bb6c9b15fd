from django.middleware.csrf import get_token
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import rate_limits, sign_ins
from accounts.api import authentication as auth
from accounts.api.parsing import validated
from accounts.api.serializers import (
    CredentialsSerializer,
    MeSerializer,
    RefreshSerializer,
    SignedInSerializer,
    SignUpSerializer,
    UserSerializer,
)
from accounts.sign_up import sign_up

# Each attempt costs a password hash. One address may be a whole household, or a proxy.
_FROM_ONE_ADDRESS = rate_limits.Limit(60, seconds=60)


class _PublicView(APIView):
    # These take only JSON, which another site's form cannot send, so they need no CSRF token.
    authentication_classes = ()
    permission_classes = ()


@extend_schema(request=SignUpSerializer, responses={201: SignedInSerializer})
class SignUpView(_PublicView):
    def post(self, request: Request) -> Response:
        _limit_address(request)
        user = sign_up(**validated(request, SignUpSerializer))
        return _signed_in(request, sign_ins.open_sign_in(user), status=201)


@extend_schema(request=CredentialsSerializer, responses=SignedInSerializer)
class SignInView(_PublicView):
    def post(self, request: Request) -> Response:
        _limit_address(request)
        return _signed_in(request, sign_ins.sign_in(**validated(request, CredentialsSerializer)))


@extend_schema(request=RefreshSerializer, responses=SignedInSerializer)
class RefreshView(_PublicView):
    def post(self, request: Request) -> Response:
        token = validated(request, RefreshSerializer)["refresh_token"]
        return _signed_in(request, sign_ins.refresh(token or auth.cookie_token(request, auth.REFRESH_COOKIE)))


@extend_schema(request=None, responses=dict)
class LogoutView(_PublicView):
    def post(self, request: Request) -> Response:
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
        return Response({"user": UserSerializer(request.user).data})


def _limit_address(request: Request) -> None:
    rate_limits.enforce(f"passwords:{request.META.get('REMOTE_ADDR')}", _FROM_ONE_ADDRESS)


def _signed_in(request: Request, tokens: sign_ins.Tokens, status: int = 200) -> Response:
    session = {
        "access_token": tokens.access,
        "refresh_token": tokens.refresh,
        "token_type": "Bearer",
        "expires_at": tokens.issued_at + sign_ins.ACCESS_LIFETIME,
    }
    body = {"user": UserSerializer(tokens.user).data, "session": session, "access_token": tokens.access}
    response = Response(body, status=status, headers={"Cache-Control": "no-store"})
    auth.set_cookies(response, tokens)
    get_token(request._request)  # sets the CSRF cookie, which calls made with these cookies must echo
    return response
