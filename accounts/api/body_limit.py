"""Measures a request's body.

One that is too large is refused before or while it arrives: Django alone would first write all of it to disk. One that
comes in chunks is given its length, without which the REST framework and the reader of forms take it for empty.
"""

import asyncio
import json
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from typing import Any

from django.conf import settings

from accounts.errors import TooLarge

_Receive = Callable[[], Awaitable[Mapping[str, Any]]]
_Send = Callable[[Mapping[str, Any]], Awaitable[None]]

_DISCARDING_SECONDS = 30


class BodyLimit:
    def __init__(self, app: Callable[..., Awaitable[None]]) -> None:
        self._app = app

    async def __call__(self, scope: dict[str, Any], receive: _Receive, send: _Send) -> None:
        limit, received = _limit_of(scope["path"]), 0
        # The server has already refused a length that is not a number.
        stated = int(dict(scope["headers"]).get(b"content-length", 0))

        async def counted() -> Mapping[str, Any]:
            nonlocal received
            event = await receive()
            received += len(event.get("body", b""))
            if received > limit:
                await _refuse(limit, receive, send, more_body=event.get("more_body", False))
                return {"type": "http.disconnect"}
            if received and not stated and event["type"] == "http.request" and not event.get("more_body"):
                # In time, since Django reads the whole body before it looks at the headers.
                scope["headers"] = [*scope["headers"], (b"content-length", b"%d" % received)]
            return event

        if stated > limit:
            await _refuse(limit, receive, send, more_body=True)
        else:
            await self._app(scope, counted, send)


def _limit_of(path: str) -> int:
    own = (limit for pattern, limit in settings.BODY_LIMITS.items() if fnmatchcase(path, pattern))
    return int(next(own, settings.DATA_UPLOAD_MAX_MEMORY_SIZE))


async def _refuse(limit: int, receive: _Receive, send: _Send, *, more_body: bool) -> None:
    body = json.dumps({"ok": False, "error": TooLarge(limit).as_dict()}).encode()
    headers = {b"content-type": b"application/json", b"content-length": b"%d" % len(body), b"connection": b"close"}
    await send({"type": "http.response.start", "status": TooLarge.status, "headers": list(headers.items())})
    await send({"type": "http.response.body", "body": body, "more_body": True})
    # Most clients read nothing until they have sent everything, and would see only a reset connection.
    with suppress(TimeoutError):
        async with asyncio.timeout(_DISCARDING_SECONDS):
            while more_body:
                more_body = (await receive()).get("more_body", False)
    await send({"type": "http.response.body"})
