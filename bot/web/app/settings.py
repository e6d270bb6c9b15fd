"""The Settings page."""

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from accounts import google, google_accounts, regions, second_factor, sign_ins
from accounts.api.authentication import REFRESH_COOKIE
from accounts.devices import Device
from accounts.persona import LONGEST_NAME, Address, Emoji
from accounts.tokens import hash_token
from bot.web.app.shell import Visit, page

_MOST_SIGN_INS = 50
_EMOJI = {Emoji.MIRROR: _("As I write"), Emoji.NONE: _("None"), Emoji.LIGHT: _("A few"), Emoji.MODERATE: _("Some more")}
_ADDRESS = {Address.MIRROR: _("As I write"), Address.TU: "Tú", Address.USTED: "Usted"}


@page
def settings_page(visit: Visit) -> HttpResponse:
    user, own = visit.user, hash_token(visit.request.COOKIES.get(REFRESH_COOKIE, ""))
    devices = [
        {"row": row, "name": Device(row.user_agent).name, "is_current": row.refresh_hash == own}
        for row in sign_ins.of_user(user)[:_MOST_SIGN_INS]
    ]
    context = {
        "locales": dict(regions.locale_choices()),
        "zones": {zone: zone.replace("_", " ") for zone in sorted({*regions.city_zones(), user.timezone})},
        "longest_name": LONGEST_NAME,
        "emoji": _EMOJI,
        "address": _ADDRESS,
        "has_second_factor": second_factor.is_on(user),
        "owes_second_factor": second_factor.is_owed_by(user),
        "recovery_codes_left": second_factor.recovery_codes_left(user),
        "offers_google": google.is_set_up(),
        "google_email": google_accounts.email_of(user),
        "devices": sorted(devices, key=lambda device: not device["is_current"]),
        "api_tokens": user.api_tokens.order_by("-pk"),
        "is_shared": visit.book.memberships.count() > 1,
    }
    return visit.render("web/settings.html", context)
