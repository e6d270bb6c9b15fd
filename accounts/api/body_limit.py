"""Refuses an oversized body while it arrives. Django alone would first write all of it to disk."""

import json
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from django.conf import settings

from accounts.errors import TooLarge

_Receive = Callable[[], Awaitable[Mapping[str, Any]]]
_Send = Callable[[Mapping[str, Any]], Awaitable[None]]


class BodyLimit:
    def __init__(self, app: Callable[..., Awaitable[None]]) -> None:
        self._app = app

    async def __call__(self, scope: dict[str, Any], receive: _Receive, send: _Send) -> None:
        limit = settings.BODY_LIMITS.get(scope["path"], settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
        received = 0

        async def counted() -> Mapping[str, Any]:
            nonlocal received
            event = await receive()
            received += len(event.get("body", b""))
            if received <= limit:
                return event
            await _refuse(TooLarge(limit), event, receive, send)
            return {"type": "http.disconnect"}

        await self._app(scope, counted, send)


async def _refuse(error: TooLarge, event: Mapping[str, Any], receive: _Receive, send: _Send) -> None:
    body = json.dumps({"ok": False, "error": error.as_dict()}).encode()
    headers = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(body))]
    await send({"type": "http.response.start", "status": error.status, "headers": headers})
    await send({"type": "http.response.body", "body": body, "more_body": True})
    # Most clients read nothing until they have sent everything, and would see only a reset connection.
    while event.get("more_body"):
        event = await receive()
    await send({"type": "http.response.body"})
