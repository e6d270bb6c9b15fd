"""Who is calling: a sign-in's token, as a bearer or in a cookie with a CSRF check, or an API token."""

from typing import cast

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication, SessionAuthentication
from rest_framework.request import Request

from accounts import api_tokens, sign_ins
from accounts.api import token_scope
from accounts.errors import NotSignedIn
from accounts.models import ApiToken, User

ACCESS_COOKIE = "access_token"
REFRESH_COOKIE = "refresh_token"


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, str | ApiToken] | None:
        if api_tokens.is_api_token(token := bearer_token(request)):
            # Its scope is checked here, and not as a permission, which a view may replace.
            row = require_api_token(token)
            token_scope.check(row, request.method or "", request.path_info)
            return row.user, row
        token = token or cookie_token(request, ACCESS_COOKIE)
        if not token:
            return None
        if user := sign_ins.user_for_access_token(token):
            return user, token
        raise NotSignedIn(_("This sign-in has ended. Sign in again."))


def require_api_token(token: str) -> ApiToken:
    if row := api_tokens.use(token):
        return row
    raise NotSignedIn("This API token is unknown, or has been revoked.")


def is_read_only(request: Request) -> bool:
    return isinstance(request.auth, ApiToken) and request.auth.read_only


def writing_user(token: str) -> User | None:
    """For a connection outside the REST framework: whose token this is, of either kind, if it may write."""
    if not api_tokens.is_api_token(token):
        return sign_ins.user_for_access_token(token)
    return row.user if (row := api_tokens.use(token)) and not row.read_only else None


def caller(request: Request) -> User:
    """The user of a view that requires one."""
    return cast(User, request.user)


def browser_user(request: HttpRequest) -> User | None:
    """Whose page this is. A page only reads, so it may outlive the access token, which its script renews."""
    access, refresh = request.COOKIES.get(ACCESS_COOKIE), request.COOKIES.get(REFRESH_COOKIE)
    user = sign_ins.user_for_access_token(access) if access else None
    return user or (sign_ins.user_for_refresh_token(refresh) if refresh else None)


def bearer_token(request: Request) -> str:
    scheme, _space, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def cookie_token(request: Request, name: str) -> str:
    """A browser sends cookies for any site's request, so reading one means checking CSRF."""
    if token := request.COOKIES.get(name, ""):
        SessionAuthentication().enforce_csrf(request)
    return token


def set_cookies(response: HttpResponseBase, tokens: sign_ins.Tokens) -> None:
    for name, token, lifetime in (
        (ACCESS_COOKIE, tokens.access, sign_ins.ACCESS_LIFETIME),
        (REFRESH_COOKIE, tokens.refresh, sign_ins.REFRESH_LIFETIME),
    ):
        response.set_cookie(name, token, lifetime, secure=settings.SESSION_COOKIE_SECURE, httponly=True, samesite="Lax")


def clear_cookies(response: HttpResponseBase) -> None:
    for name in (ACCESS_COOKIE, REFRESH_COOKIE):
        response.delete_cookie(name, samesite="Lax")
