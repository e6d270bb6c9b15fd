"""The page that links a chat. Opening it changes nothing."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt, ensure_csrf_cookie
from django.views.decorators.http import require_safe

from accounts import links
from accounts.api.authentication import browser_user
from accounts.errors import RateLimited
from accounts.models import User
from bot.channels import channel_titles
from bot.web.account.links import ConnectView, look_up

_link = ConnectView.as_view()


@csrf_exempt  # the POST checks it, as every cookie call does
def connect(request: HttpRequest, code: str) -> HttpResponse:
    """One address is both the page and the route that its form posts to."""
    return _connect_page(request, code) if request.method in ("GET", "HEAD") else _link(request, code=code)


vars(connect).update(cls=ConnectView, initkwargs={})  # which is how the OpenAPI schema finds the POST


@require_safe
@never_cache
@ensure_csrf_cookie
def _connect_page(request: HttpRequest, code: str) -> HttpResponse:
    user = browser_user(request)
    try:
        found = look_up(request, code, user)
    except RateLimited:
        return _render(request, user, "web/error.html", {"message": _("Too many tries. Wait a few minutes.")}, 429)
    if found and not found.number:  # one from the web is for sending in a chat
        found = None
    status = links.status(found, user)
    context = {
        "status": status,
        "channel": channel_titles().get(found.channel) if found else "",
        "name": found.name if found else "",
        "code": found.code if found else "",
        "person": user,
        "is_theirs": bool(found and user and status == links.CodeStatus.USED and found.user_id == user.pk),
        "is_open": settings.SIGNUP == "open",
    }
    return _render(request, user, "web/connect.html", context, 200 if found else 404)


def _render(
    request: HttpRequest, user: User | None, template: str, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    with translation.override(user.locale[:2] if user else translation.get_language()):
        return render(request, template, context, status=status)
