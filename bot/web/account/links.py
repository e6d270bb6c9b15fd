"""Linking chats over REST."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Literal

from django.http import HttpRequest
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import links
from accounts.api import idempotency
from accounts.api.authentication import bearer_token, caller
from accounts.api.parsing import validated
from accounts.connections import release_connection
from accounts.devices import device_of
from accounts.errors import Invalid
from accounts.models import ChannelLink, LinkCode, User
from bot.channels import pushing_channel, pushing_channels
from bot.messages import conversation_id
from bot.pipeline import reach
from bot.pipeline.chats import linked

_CHANNELS = [channel.name for channel in pushing_channels()]


class LinkToken(BaseModel):
    code: str
    url: str | None
    qr: str | None  # the url's QR code, as a data: address
    expires_at: datetime


class LinkedChat(BaseModel):
    id: int
    channel: str
    external_id: str
    name: str
    linked_at: datetime
    blocked: bool


class LinkStatus(BaseModel):
    linked: bool
    channels: list[LinkedChat]
    available: list[str]


class Linking(BaseModel):
    status: Literal["linked", "awaiting_chat"]
    chat: LinkedChat | None


class LinkCodeStatus(BaseModel):
    status: links.CodeStatus
    channel: str | None
    expires_at: datetime | None


class LinkTokenSerializer(serializers.Serializer[Any]):
    channel = serializers.ChoiceField(_CHANNELS)


class ConnectSerializer(serializers.Serializer[Any]):
    number = serializers.CharField(max_length=10, required=False, allow_blank=True, help_text="Shown in the chat.")
    force = serializers.BooleanField(default=False, help_text="Take the chat from another user, if that chat agrees.")


class LinkChannelSerializer(ConnectSerializer):
    linkCode = serializers.CharField(max_length=64)


class UnlinkSerializer(serializers.Serializer[Any]):
    channel = serializers.ChoiceField(_CHANNELS, required=False, help_text="Every chat on this channel.")
    id = serializers.IntegerField(required=False, min_value=1, max_value=2**63 - 1, help_text="One chat.")


@extend_schema(request=LinkTokenSerializer, responses=LinkToken)
class CreateLinkTokenView(APIView):
    def post(self, request: Request) -> Response:
        """A code that links the private chat in which it is sent to the bot, within 10 minutes."""
        channel = pushing_channel(name := validated(request, LinkTokenSerializer)["channel"])
        if not (channel and channel.is_set_up()):
            title = channel.title if channel else name
            raise Invalid(_("%(channel)s is not set up on this site.") % {"channel": title}, field="channel")

        def issue() -> Response:
            code = links.create_code(caller(request), channel.name)
            return _respond(LinkToken(code=code.code, url=None, qr=None, expires_at=code.expires_at))

        response = idempotency.once(request, issue)
        if response.status_code == 200:  # the address may need a call to the channel, so after the transaction
            release_connection()
            url = channel.link_url(response.data["code"])
            response.data |= {"url": url, "qr": url and _qr_code(url)}
        return response


@extend_schema(responses=LinkStatus)
class LinkStatusView(APIView):
    def get(self, request: Request) -> Response:
        """The caller's linked chats, and the channels that this site has."""
        return _respond(link_status(caller(request)))


@extend_schema(request=LinkChannelSerializer, responses={200: Linking, 202: Linking})
class LinkChannelView(APIView):
    def post(self, request: Request) -> Response:
        """Take a code that a chat was given. A program may leave out the number, and the chat is then asked."""
        given = validated(request, LinkChannelSerializer)
        number = given.get("number") or (None if bearer_token(request) else "")
        return _link(request, given["linkCode"], number, given["force"])


@extend_schema(request=ConnectSerializer, responses={200: Linking, 202: Linking})
class ConnectView(APIView):
    def post(self, request: Request, code: str) -> Response:
        """Link the chat that made this code, with the number that it shows."""
        given = validated(request, ConnectSerializer)
        return _link(request, code, given.get("number", ""), given["force"])


@extend_schema(request=UnlinkSerializer, responses=LinkStatus)
class UnlinkChannelView(APIView):
    def post(self, request: Request) -> Response:
        """Unlink one chat, or every chat on a channel."""
        which = validated(request, UnlinkSerializer)
        return idempotency.once(request, lambda: _unlink(caller(request), which))


@extend_schema(responses=LinkCodeStatus)
class LinkCodeStatusView(APIView):
    permission_classes = [AllowAny]

    def get(self, request: Request, code: str) -> Response:
        """What has become of a link code. Guesses are throttled."""
        user = request.user if isinstance(request.user, User) else None
        found = look_up(request, code, user)
        channel, expires_at = (found.channel, found.expires_at) if found else (None, None)
        return _respond(LinkCodeStatus(status=links.status(found, user), channel=channel, expires_at=expires_at))


def look_up(request: HttpRequest, code: str, user: User | None) -> LinkCode | None:
    return links.look_up(code, _asker(request, user))


def link_status(user: User) -> LinkStatus:
    chats = [_shape(link) for link in user.channel_links.order_by("pk")]
    available = [channel.name for channel in pushing_channels() if channel.is_set_up()]
    return LinkStatus(linked=bool(chats), channels=chats, available=available)


def _asker(request: HttpRequest, user: User | None) -> str:
    return f"user:{user.pk}" if user else f"address:{device_of(request).network}"


def _link(request: Request, text: str, number: str | None, force: bool) -> Response:
    if earlier := idempotency.earlier_answer(request):
        return earlier
    user = caller(request)
    code = links.access_code(text, _asker(request, user))
    # Before the transaction, which would take back the count of a wrong number.
    is_proven = links.take_from_web(code, user, number=number, force=force)

    def finish() -> Response:
        if is_proven:
            return _respond(Linking(status="linked", chat=_shape(linked.link_from_the_web(code, user))))
        linked.ask_from_the_web(code)
        return _respond(Linking(status="awaiting_chat", chat=None), status=202)

    return idempotency.once(request, finish)


def _unlink(user: User, which: Mapping[str, Any]) -> Response:
    linked.unlink_from_the_web(user, which)
    return _respond(link_status(user))


def _shape(link: ChannelLink) -> LinkedChat:
    return LinkedChat(
        id=link.pk,
        channel=link.channel,
        external_id=link.external_id,
        name=link.name,
        linked_at=link.created_at,
        blocked=reach.is_blocked(conversation_id(link.channel, link.external_id)),
    )


def _qr_code(url: str) -> str:
    import segno  # only this page needs it

    return str(segno.make_qr(url, error="m").svg_data_uri(scale=6, light="#fff"))


def _respond(body: BaseModel, status: int = 200) -> Response:
    return Response(body.model_dump(mode="json"), status=status, headers={"Cache-Control": "no-store"})
