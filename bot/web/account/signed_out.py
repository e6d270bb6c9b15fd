"""The pages of someone who is not signed in."""

from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts import google, passwords, regions, second_factor
from accounts.api.authentication import browser_user
from accounts.api.google import user_awaiting_code
from accounts.errors import Forbidden, Invalid
from accounts.redirects import own_path
from accounts.sign_up import check_allowed
from bot.pipeline.chats import reset_links


@require_safe
@never_cache
def sign_in(request: HttpRequest) -> HttpResponse:
    if browser_user(request):
        return redirect(_next(request))
    return _render(request, "web/sign_in.html", {"is_open": settings.SIGNUP == "open"})


@require_safe
@never_cache
def sign_up(request: HttpRequest) -> HttpResponse:
    invite = request.GET.get("invite", "")
    try:
        invitation = check_allowed(invite)
    except Forbidden as refusal:
        return render(request, "web/error.html", {"message": refusal.message}, status=refusal.status)
    context = {
        "invite": invite,
        "is_owner": bool(invitation and invitation.makes_owner),
        "regions": regions.REGIONS,
        "likely_locale": regions.nearest_locale(request.headers.get("Accept-Language", "")),
    }
    return _render(request, "web/sign_up.html", context)


@require_safe
@never_cache
def code(request: HttpRequest) -> HttpResponse:
    """The second factor, after Google."""
    if not (user := user_awaiting_code(request)):
        return redirect("sign-in")
    with translation.override(user.locale[:2]):
        return _render(request, "web/sign_in_code.html", {"email": user.email})


@require_safe
def forgot(request: HttpRequest) -> HttpResponse:
    return _render(request, "web/forgot.html", {"by_mail": settings.SENDS_MAIL, "by_chat": reset_links.can_use_chats()})


@require_safe
@never_cache
def reset(request: HttpRequest) -> HttpResponse:
    token = request.GET.get("token", "")
    try:
        user = passwords.user_for_reset(token)
    except Invalid as refusal:
        return _render(request, "web/reset.html", {"refusal": refusal.message}, refusal.status)
    context = {"token": token, "email": user.email, "needs_code": second_factor.is_on(user)}
    with translation.override(user.locale[:2]):
        return _render(request, "web/reset.html", context)


def _next(request: HttpRequest) -> str:
    return own_path(request.GET.get("next", "")) or "/"


def _render(request: HttpRequest, template: str, context: dict[str, Any], status: int = 200) -> HttpResponse:
    target = _next(request)
    shared = {
        "next": target,
        "keep_next": "" if target == "/" else f"?{urlencode({'next': target})}",
        "has_google": google.is_set_up(),
    }
    return render(request, template, shared | context, status=status)
