"""The pages. They only read: their scripts do the rest through the same routes as any program."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from accounts.api.authentication import browser_user
from bot.channels import pushing_channels
from bot.replies import Voice
from bot.web.signed_out import sign_in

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
