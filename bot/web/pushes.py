"""Tells each open socket when one of its user's web chats has changed, whichever process changed it."""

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
from django.db.models import Max

from bot.channels import web
from inbox.models import ChatSession

logger = logging.getLogger(__name__)

_Result = TypeVar("_Result")

_POLL_SECONDS = 1
_USERS_A_QUERY = 500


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
        self._signals: defaultdict[int, set[asyncio.Event]] = defaultdict(set)
        self._polling: asyncio.Task[None] | None = None

    @contextmanager
    def watching(self, user_id: int) -> Iterator[asyncio.Event]:
        self._signals[user_id].add(signal := asyncio.Event())
        if not self._polling or self._polling.done():
            self._polling = asyncio.create_task(self._poll())
        try:
            yield signal
        finally:
            self._signals[user_id].discard(signal)
            if not self._signals[user_id]:
                del self._signals[user_id]

    async def _poll(self) -> None:
        known: dict[int, datetime] = {}
        while watched := list(self._signals):
            try:
                stamps = await on_a_thread(partial(_stamps, watched))
            except DatabaseError as error:
                logger.warning("Sockets cannot be told of new messages: %s", error)
                stamps = known
            for user_id, _ in stamps.items() - known.items():
                for signal in self._signals.get(user_id, ()):
                    signal.set()
            known = stamps
            await asyncio.sleep(_POLL_SECONDS)


def _stamps(user_ids: Sequence[int]) -> dict[int, datetime]:
    stamps: dict[int, datetime] = {}
    for start in range(0, len(user_ids), _USERS_A_QUERY):
        sessions = ChatSession.objects.filter(channel=web.NAME, user__in=user_ids[start : start + _USERS_A_QUERY])
        stamps |= dict(sessions.values_list("user").annotate(Max("updated_at")))
    return stamps


watcher = _Watcher()
