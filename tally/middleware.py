from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth import middleware as auth
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port
from django.middleware import locale
from django.utils import translation
from django.utils.functional import SimpleLazyObject

from accounts import admin_sessions
from bot.web import webhooks

_SCHEME = "HTTP_X_FORWARDED_PROTO"


class ProxyMiddleware:
    """With an https address, only a request that its proxy says came over http is redirected.

    Tally never speaks TLS itself, so behind a proxy that says nothing Django's redirect would loop for ever.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        if not settings.SECURE_SSL_REDIRECT:
            raise MiddlewareNotUsed
        self.get_response = get_response
        self._public_name = urlsplit(settings.SITE_URL).hostname

    def __call__(self, request: HttpRequest) -> HttpResponse:
        request.META.setdefault(_SCHEME, "https")
        return self.get_response(request)

    def process_view(self, request: HttpRequest, *view: Any) -> None:
        """A call straight to Tally's port, such as a health check, is past the redirect now and is plain http."""
        is_direct = "HTTP_X_FORWARDED_FOR" not in request.META
        if is_direct and split_domain_port(request.get_host())[0] != self._public_name:
            del request.META[_SCHEME]


class WebhookMiddleware:
    """Hands a delivery straight to its view. It has no cookie, language or origin for later middleware to read."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or not (view := webhooks.BUSIEST.get(request.path_info)):
            return self.get_response(request)
        request.get_host()  # refuses one that is not allowed
        response = view(request)
        response["Content-Length"] = len(response.content)
        return response


class AuthenticationMiddleware(auth.AuthenticationMiddleware):
    """A session of the admin counts only while its sign-in does."""

    def process_request(self, request: HttpRequest) -> None:
        request.user = SimpleLazyObject(lambda: admin_sessions.user_of(request))  # type: ignore[assignment]


class LocaleMiddleware(locale.LocaleMiddleware):
    """Keeps the admin in English. Its models' names are, and a half-translated page is harder to read."""

    def process_request(self, request: HttpRequest) -> None:
        super().process_request(request)
        if request.path_info.startswith("/admin/"):
            translation.activate("en")
