"""The trip to Google and back. What it began with waits in the browser's Django session, and is used once."""

import hmac
import time
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from pydantic import BaseModel, Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import google, google_accounts, regions, second_factor, sign_ins
from accounts.api import envelope
from accounts.api.base import OwnerView, PublicView, hand_over, signed_in
from accounts.api.parsing import validated
from accounts.api.second_factor import CodeSerializer
from accounts.api.serializers import OkSerializer, OwnerSerializer, SignedInSerializer
from accounts.devices import device_of
from accounts.errors import Forbidden, Invalid, NotSignedIn, TallyError
from accounts.models import SignIn, User
from accounts.redirects import own_path

_TRIP, _AWAITING_CODE = "google_trip", "google_awaiting_code"
_LIFETIME_SECONDS = 600


class ProviderSerializer(serializers.Serializer[Any]):
    provider = serializers.ChoiceField(["google"])
    redirectTo = serializers.CharField(
        source="next", default="/", allow_blank=True, max_length=1000, help_text="A page of this site."
    )
    invite = serializers.CharField(max_length=100, required=False, allow_blank=True, help_text="For a new account.")
    locale = serializers.ChoiceField(list(regions.REGIONS), required=False, help_text="For a new account.")
    timezone = serializers.CharField(
        required=False, allow_blank=True, validators=[regions.validate_timezone], help_text="For a new account."
    )

    def validate_redirectTo(self, target: str) -> str:
        if path := own_path(target or "/"):
            return path
        raise serializers.ValidationError(_("Tally redirects only to its own pages."))


class ProviderAddress(BaseModel):
    url: str = Field(description="Where to send the browser, which must keep this reply's cookie.")


@extend_schema(request=ProviderSerializer, responses=ProviderAddress)
class ProviderView(PublicView):
    def post(self, request: Request) -> Response:
        """Start signing in, or up, with Google."""
        sign_ins.limit_address(device_of(request))
        given = validated(request, ProviderSerializer)
        profile = {name: given[name] for name in ("invite", "locale", "timezone") if name in given}
        profile.setdefault("locale", regions.nearest_locale(request.headers.get("Accept-Language", "")))
        return _leave(request, next=given["next"], profile=profile)


class ConnectionView(OwnerView):
    @extend_schema(request=OwnerSerializer, responses=ProviderAddress)
    def post(self, request: Request) -> Response:
        """Start connecting Google to the caller's account."""
        sign_ins.confirm_owner(self.sign_in, **validated(request, OwnerSerializer))
        return _leave(request, next="/settings#google", connects=self.sign_in.pk)

    @extend_schema(responses={200: OkSerializer})
    def delete(self, request: Request) -> Response:
        """Disconnect Google. The account must have a password."""
        google_accounts.disconnect(self.sign_in.user)
        return Response({"ok": True})


@extend_schema(
    parameters=[OpenApiParameter(name, str) for name in ("code", "state", "error")],
    responses={302: OpenApiResponse(description="To `redirectTo`, signed in, or to the page that asks for a code.")},
)
class CallbackView(PublicView):
    def get(self, request: Request) -> HttpResponse:
        """Where Google sends the browser back."""
        try:
            return _come_back(request)
        except TallyError as error:
            return envelope.answer(request._request, error)


@extend_schema(request=CodeSerializer, responses=SignedInSerializer)
class CodeView(PublicView):
    def post(self, request: Request) -> Response:
        """Finish a sign-in with Google, for a user who has a second factor."""
        code = validated(request, CodeSerializer)["code"]
        if not (user := user_awaiting_code(request._request)):
            raise NotSignedIn(_("This sign-in took too long. Start again."))
        second_factor.check(user, code, refusal=NotSignedIn)
        del request.session[_AWAITING_CODE]
        return signed_in(request, sign_ins.open_sign_in(user, device_of(request)))


def user_awaiting_code(request: HttpRequest) -> User | None:
    kept = _kept(request, _AWAITING_CODE)
    user = User.objects.filter(pk=kept["user"], is_active=True).first() if kept else None
    return user if user and user.get_session_auth_hash() == kept["password_mark"] else None


def _leave(request: Request, **trip: Any) -> Response:
    attempt = google.begin()
    _keep(request._request, _TRIP, attempt=attempt, **trip)
    return Response({"url": attempt["url"]}, headers={"Cache-Control": "no-store"})


def _come_back(request: Request) -> HttpResponse:
    trip, state = _kept(request._request, _TRIP), request.query_params.get("state", "")
    if not (trip and hmac.compare_digest(state.encode(), trip["attempt"]["state"].encode())):
        raise Invalid(_("This sign-in was not started in this browser, or took too long. Start again."), field="state")
    del request.session[_TRIP]
    request.session.save()  # now, since Django saves no session when the answer is a 5xx
    if not (code := request.query_params.get("code")):
        raise Forbidden(_("Signing in with Google was cancelled."), reason="cancelled")
    identity = google.finish(trip["attempt"], code)

    if "connects" in trip:
        started_by = SignIn.objects.select_related("user").filter(pk=trip["connects"]).first()
        if not started_by or started_by not in sign_ins.of_user(started_by.user):
            raise sign_ins.ended()
        google_accounts.connect(started_by.user, identity)
        return HttpResponseRedirect(trip["next"])

    user = google_accounts.find_or_sign_up(identity, **trip["profile"])
    if second_factor.is_on(user):
        request.session.cycle_key()
        _keep(request._request, _AWAITING_CODE, user=user.pk, password_mark=user.get_session_auth_hash())
        return HttpResponseRedirect(f"/signin/code?{urlencode({'next': trip['next']})}")
    response = HttpResponseRedirect(trip["next"])
    hand_over(request, response, sign_ins.open_sign_in(user, device_of(request)))
    return response


def _keep(request: HttpRequest, key: str, **values: Any) -> None:
    request.session[key] = values | {"until": time.time() + _LIFETIME_SECONDS}


def _kept(request: HttpRequest, key: str) -> dict[str, Any]:
    kept: dict[str, Any] = request.session.get(key, {})
    return kept if kept.get("until", 0) > time.time() else {}
