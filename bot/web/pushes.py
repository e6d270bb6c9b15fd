"""Tells each open socket when its chat has changed, whichever process changed it."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from typing import TypeVar

from asgiref.sync import ThreadSensitiveContext, sync_to_async
from django.db import Error as DatabaseError
from django.db import connection

from inbox.models import ChatSession

logger = logging.getLogger(__name__)

_Result = TypeVar("_Result")

_POLL_SECONDS = 1
_SESSIONS_A_QUERY = 500


async def on_a_thread(work: Callable[[], _Result]) -> _Result:
    """One of its own, and with no connection left open: a socket lives far longer than a request."""

    def closing() -> _Result:
        try:
            return work()
        finally:
            connection.close()

    async with ThreadSensitiveContext():
        return await sync_to_async(closing)()


class _Watcher:
    """One query a second serves every socket of the process."""

    def __init__(self) -> None:
        self._signals: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._polling: asyncio.Task[None] | None = None

    @contextmanager
    def watching(self, session_id: str) -> Iterator[asyncio.Event]:
        self._signals[session_id].add(signal := asyncio.Event())
        if not self._polling or self._polling.done():
            self._polling = asyncio.create_task(self._poll())
        try:
            yield signal
        finally:
            self._signals[session_id].discard(signal)
            if not self._signals[session_id]:
                del self._signals[session_id]

    async def _poll(self) -> None:
        known: dict[str, datetime] = {}
        while watched := list(self._signals):
            try:
                stamps = await on_a_thread(partial(_stamps, watched))
            except DatabaseError as error:
                logger.warning("Sockets cannot be told of new messages: %s", error)
                stamps = known
            for session_id, _ in stamps.items() - known.items():
                for signal in self._signals.get(session_id, ()):
                    signal.set()
            known = stamps
            await asyncio.sleep(_POLL_SECONDS)


def _stamps(session_ids: Sequence[str]) -> dict[str, datetime]:
    stamps: dict[str, datetime] = {}
    for start in range(0, len(session_ids), _SESSIONS_A_QUERY):
        sessions = ChatSession.objects.filter(pk__in=session_ids[start : start + _SESSIONS_A_QUERY])
        stamps |= dict(sessions.values_list("pk", "updated_at"))
    return stamps


watcher = _Watcher()
