"""The pages of someone who is not signed in."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts import regions
from accounts.api.authentication import browser_user
from accounts.errors import Forbidden
from accounts.sign_up import check_allowed


@require_safe
def sign_in(request: HttpRequest) -> HttpResponse:
    if browser_user(request):
        return redirect("/")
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
