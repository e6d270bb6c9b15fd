"""What the routes about an account share."""

from django.http import HttpResponseBase
from django.middleware.csrf import get_token
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import sign_ins
from accounts.api import authentication as auth
from accounts.api.serializers import UserSerializer
from accounts.models import SignIn


class PublicView(APIView):
    # These take only JSON, which another site's form cannot send, so they need no CSRF token.
    authentication_classes = ()
    permission_classes = ()


class OwnerView(APIView):
    """For a person who has signed in, which an API token is not."""

    sign_in: SignIn

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        self.sign_in = current_sign_in(request)

    def finalize_response(self, request: Request, response: Response, *args: object, **kwargs: object) -> Response:
        response["Cache-Control"] = "no-store"
        return super().finalize_response(request, response, *args, **kwargs)


def current_sign_in(request: Request) -> SignIn:
    """That of a request which has been authenticated."""
    if isinstance(request.auth, str) and (found := sign_ins.for_access_token(request.auth)):
        return found
    raise sign_ins.ended()


def signed_in(request: Request, tokens: sign_ins.Tokens, status: int = 200) -> Response:
    session = {
        "access_token": tokens.access,
        "refresh_token": tokens.refresh,
        "token_type": "Bearer",
        "expires_at": tokens.issued_at + sign_ins.ACCESS_LIFETIME,
    }
    body = {"user": UserSerializer(tokens.user).data, "session": session, "access_token": tokens.access}
    response = Response(body, status=status)
    hand_over(request, response, tokens)
    return response


def hand_over(request: Request, response: HttpResponseBase, tokens: sign_ins.Tokens) -> None:
    response["Cache-Control"] = "no-store"
    auth.set_cookies(response, tokens)
    get_token(request._request)  # sets the CSRF cookie, which calls made with these cookies must echo
