"""The WebSocket at /ws. A frame in is /chat's body. Frames out are a turn's events, and pushed messages."""

import asyncio
import json
import re
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import urlsplit
from uuid import UUID

from asgiref.sync import ThreadSensitiveContext, sync_to_async
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import Error as DatabaseError
from django.db import connections
from django.db.models import Max, QuerySet
from django.http.cookie import parse_cookie
from django.utils.translation import gettext as _

from accounts import sign_ins
from accounts.api.authentication import ACCESS_COOKIE, writing_user
from accounts.api.envelope import as_invalid
from accounts.api.parsing import checked_object
from accounts.errors import NotSignedIn
from accounts.models import User
from bot.channels import web
from bot.pipeline import converse
from bot.web.chat import events
from bot.web.chat.pushes import on_a_thread, watcher
from bot.web.chat.shapes import line_body
from bot.web.chat.turns import ChatSerializer, message_from
from inbox.models import ChatMessage, Role

_Receive = Callable[[], Awaitable[Mapping[str, Any]]]
_Send = Callable[[Mapping[str, Any]], Awaitable[None]]
_Owner = Callable[[], User | None]

_SIGN_IN_ENDED = 4401
_MOST_MISSED = 100


async def application(scope: Mapping[str, Any], receive: _Receive, send: _Send) -> None:
    await receive()
    token = _token(scope) if scope["path"] == "/ws" else ""
    owner = await on_a_thread(lambda: _owner_of(token)) if token else None
    if not (owner and (user := await on_a_thread(owner))):
        await send({"type": "websocket.close"})  # before the handshake, which makes it a 403
        return
    after = re.search(rb"(?:^|&)after=(\d{1,18})(?:&|$)", scope.get("query_string", b""))
    await _Socket(user, owner, send).serve(receive, int(after[1]) if after else None)


def _token(scope: Mapping[str, Any]) -> str:
    headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
    scheme, _space, token = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return str(token.strip())
    # Any site's page can open a socket with our cookies, and CSRF tokens do not reach the handshake.
    origin = headers.get("origin", "")
    with suppress(ValueError):
        if origin in settings.CSRF_TRUSTED_ORIGINS or (origin and urlsplit(origin).netloc == headers.get("host")):
            return parse_cookie(headers.get("cookie", "")).get(ACCESS_COOKIE, "")
    return ""


def _owner_of(token: str) -> _Owner:
    """A socket follows its sign-in, and not the token. Or each tab's refresh would close the other's, for ever."""
    sign_in = sign_ins.for_access_token(token)
    return partial(sign_ins.user_of_open, sign_in.pk) if sign_in else partial(writing_user, token)


class _Socket:
    def __init__(self, user: User, owner: _Owner, send: _Send) -> None:
        self._user_id, self._owner, self._send = user.pk, owner, send
        self._own_turns: set[UUID] = set()  # their replies went as events, and are not pushed again
        self._last_line = 0

    async def serve(self, receive: _Receive, after: int | None) -> None:
        """With `after`, the id of the last line that a client got, it is first sent what it missed."""
        latest = await on_a_thread(lambda: self._lines.aggregate(last=Max("pk", default=0))["last"])
        self._last_line = latest if after is None else min(after, latest)
        await self._send({"type": "websocket.accept"})
        with watcher.watching(self._user_id) as changed:
            changed.set()
            pushing = asyncio.create_task(self._push(changed))
            try:
                while (frame := await receive())["type"] == "websocket.receive":
                    await self._turn(frame.get("bytes") or (frame.get("text") or "").encode())
            finally:
                pushing.cancel()

    @property
    def _lines(self) -> QuerySet[ChatMessage]:
        return ChatMessage.objects.filter(session__user=self._user_id, session__channel=web.NAME, role=Role.ASSISTANT)

    async def _turn(self, frame: bytes) -> None:
        async with ThreadSensitiveContext():
            try:
                async for event in events.of_turn(await sync_to_async(self._accept)(frame)):
                    await self._tell(event)
            except Exception as error:
                await self._fail(error)
            finally:
                await sync_to_async(connections.close_all)()

    def _accept(self, frame: bytes) -> converse.Accepted:
        user = self._user()
        fields = ChatSerializer(data=checked_object(frame), context={"user": user})
        if not fields.is_valid():
            raise as_invalid(fields.errors)
        accepted = converse.accept(message_from(user, fields.validated_data))
        self._own_turns.add(accepted.row.correlation_id)
        return accepted

    async def _push(self, changed: asyncio.Event) -> None:
        while await changed.wait():
            changed.clear()
            try:
                for event in await on_a_thread(self._news):
                    await self._tell(event)
            except (NotSignedIn, DatabaseError) as error:
                await self._fail(error)

    def _news(self) -> list[events.Event]:
        self._user()
        newest_first = self._lines.filter(pk__gt=self._last_line).select_related("trace").order_by("-pk")
        lines = list(newest_first[:_MOST_MISSED])[::-1]
        self._last_line = lines[-1].pk if lines else self._last_line
        others = [line for line in lines if not (line.trace and line.trace.correlation_id in self._own_turns)]
        return [{"type": "message", **line_body(line)} for line in others]

    def _user(self) -> User:
        """Asked again each time, so that signing out also ends a socket."""
        if user := self._owner():
            return user
        raise NotSignedIn(_("This sign-in has ended. Sign in again."))

    async def _fail(self, error: Exception) -> None:
        await self._tell(events.failure(error))
        if isinstance(error, NotSignedIn):
            await self._transmit({"type": "websocket.close", "code": _SIGN_IN_ENDED})

    async def _tell(self, event: events.Event) -> None:
        await self._transmit({"type": "websocket.send", "text": json.dumps(event, cls=DjangoJSONEncoder)})

    async def _transmit(self, frame: Mapping[str, Any]) -> None:
        with suppress(OSError, RuntimeError):  # they have gone, and the transcript has it all
            await self._send(frame)
