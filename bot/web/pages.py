"""The pages. They only read: their scripts do the rest through the same routes as any program."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from accounts import regions
from accounts.api.authentication import browser_user
from accounts.errors import Forbidden
from accounts.sign_up import check_allowed
from bot.channels import pushing_channels
from bot.replies import Voice

_SUGGESTIONS = ("register_transaction", "ask_balance")


@require_safe
@never_cache
@ensure_csrf_cookie
def chat(request: HttpRequest) -> HttpResponse:
    user = browser_user(request)
    if not user:
        return sign_in(request)
    voice = Voice(user.locale)
    context = {
        "person": user,
        "suggestions": [voice.say(f"example.{tool}") for tool in _SUGGESTIONS],
        "upload_limit": str(settings.MAX_UPLOAD_BYTES),
        "has_channels": any(channel.is_set_up() for channel in pushing_channels()),
    }
    with translation.override(user.locale[:2]):
        return render(request, "web/chat.html", context)


@require_safe
def sign_in(request: HttpRequest) -> HttpResponse:
    if browser_user(request):
        return redirect("chat")
    return render(request, "web/sign_in.html", {"is_open": settings.SIGNUP == "open"})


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
    return render(request, "web/sign_up.html", context)
