"""Tells each open socket when its user's web chats or sign-ins have changed, whichever process changed it."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from asgiref.sync import ThreadSensitiveContext, sync_to_async
from django.db import Error as DatabaseError
from django.db import connection
from django.db.models import Max, Q
from django.utils import timezone

from accounts.models import ApiToken, SignIn
from bot.channels import web
from inbox.models import ChatSession

logger = logging.getLogger(__name__)

_Result = TypeVar("_Result")
_Stamp = tuple[Any, ...]  # a user's id, and something of theirs that a socket must look at when it comes or goes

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
    """Three queries a second serve every socket of the process."""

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
        known: set[_Stamp] = set()
        while watched := list(self._signals):
            try:
                stamps = await on_a_thread(partial(_stamps, watched))
            except DatabaseError as error:
                logger.warning("Sockets cannot be told of new messages: %s", error)
                stamps = known
            for user_id, *_ in stamps ^ known:
                for signal in self._signals.get(user_id, ()):
                    signal.set()
            known = stamps
            await asyncio.sleep(_POLL_SECONDS)


def _stamps(user_ids: Sequence[int]) -> set[_Stamp]:
    stamps: set[_Stamp] = set()
    for start in range(0, len(user_ids), _USERS_A_QUERY):
        theirs = Q(user__in=user_ids[start : start + _USERS_A_QUERY], user__is_active=True)
        sessions = ChatSession.objects.filter(theirs, channel=web.NAME)
        sign_ins = SignIn.objects.filter(theirs, access_expires_at__gt=timezone.now())
        stamps.update(sessions.values_list("user").annotate(Max("updated_at")))
        stamps.update(sign_ins.values_list("user", "pk", "user__password"))
        stamps.update(ApiToken.objects.filter(theirs).values_list("user", "pk"))
    return stamps


watcher = _Watcher()
