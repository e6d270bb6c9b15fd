"""The routes about an account that need more than `accounts`: its chats, or all its data."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import passwords, sign_ins
from accounts.api import idempotency
from accounts.api.authentication import caller, clear_cookies
from accounts.api.base import PublicView, current_sign_in
from accounts.api.parsing import validated
from accounts.api.profile import ProfileChangeSerializer, ProfileSerializer
from accounts.api.serializers import OkSerializer, OwnerSerializer
from accounts.devices import device_of
from bot.assistant.scheduling import zones
from bot.pipeline import tasks
from bot.pipeline.dispatch import dispatcher
from bot.pipeline.upkeep import account_deletion


class ForgottenPasswordSerializer(serializers.Serializer[Any]):
    email = serializers.EmailField(max_length=254)


@extend_schema(request=ForgottenPasswordSerializer, responses={202: OkSerializer})
class ForgottenPasswordView(PublicView):
    def post(self, request: Request) -> Response:
        """Send a link that resets the password, by mail and to linked chats. Any email gets the same answer."""
        sign_ins.limit_address(device_of(request))
        if user := passwords.asking_for_reset(**validated(request, ForgottenPasswordSerializer)):
            dispatcher.wake(tasks.send_reset_link, str(user.pk))
        return Response({"ok": True}, 202)


class ProfileView(APIView):
    @extend_schema(responses=ProfileSerializer)
    def get(self, request: Request) -> Response:
        """The caller's profile, persona and preferences."""
        return Response(ProfileSerializer(caller(request)).data)

    @extend_schema(request=ProfileChangeSerializer, responses=ProfileSerializer)
    def patch(self, request: Request) -> Response:
        """Change the fields that are given."""
        change = ProfileChangeSerializer(caller(request), request.data, partial=True)
        change.is_valid(raise_exception=True)

        def save() -> Response:
            zones.follow(user := change.save())
            return Response(ProfileSerializer(user).data)

        return idempotency.once(request, save)

    @extend_schema(responses={200: OkSerializer})
    def delete(self, request: Request) -> Response:
        """Delete the account and all its data, for good.

        It takes a sign-in, and not an API token. If that is over an hour old, send `{"password": "..."}` as the body.
        """
        sign_ins.confirm_owner(current_sign_in(request), **validated(request, OwnerSerializer))
        account_deletion.delete_account(caller(request))
        response = Response({"ok": True})
        clear_cookies(response)
        return response
