"""One worker at a time holds a conversation. Its token fences every commit."""

import threading
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from accounts.prepared import prepared
from bot.models import Conversation

_LONGEST_TURN_SECONDS = 600  # work that hangs for longer loses its lease, and counts as a failure
_KEEPER_PAUSE = 0.25


class LeaseLost(Exception):
    """This worker no longer has the right to commit its turn."""


@dataclass
class Lease:
    conversation_id: str
    token: uuid.UUID
    expires_at: datetime
    taken_over: bool = False  # the last holder died or stalled with it

    def renew(self) -> None:
        """Extend the lease once half of it has gone. Call it between the slow steps of a turn."""
        if self.expires_at - timezone.now() < _length() / 2:
            expires_at = timezone.now() + _length()
            self._update(busy_until=expires_at)
            self.expires_at = expires_at

    def confirm(self) -> None:
        """As a transaction's last statement, this is its fence, for a turn that goes on afterwards."""
        self._update(busy_until=timezone.now() + _length())

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        """Have it renewed however slow the turn or the machine. A dead or frozen process renews nothing."""
        _keeper.keep(self)
        try:
            yield
        finally:
            _keeper.drop(self)

    def release(self, *, rest: float = 0, **columns: Any) -> None:
        """Let go, and keep everyone out for `rest` seconds. As a transaction's last statement, this is its fence."""
        self._update(lease_token=None, busy_until=timezone.now() + timedelta(seconds=rest), **columns)

    def _update(self, **columns: Any) -> None:
        if not _held(self.conversation_id, self.token, timezone.now()).update(**columns):
            raise LeaseLost


class _Keeper:
    """One thread for all of a process's leases, while it has any. Most turns end before it renews theirs."""

    def __init__(self) -> None:
        self._kept: dict[uuid.UUID, tuple[str, float]] = {}  # by token: its conversation, and since when
        self._lock = threading.Lock()
        self._is_running = False

    def keep(self, lease: Lease) -> None:
        with self._lock:
            self._kept[lease.token] = (lease.conversation_id, time.monotonic())
            if not self._is_running:
                threading.Thread(target=self._run, name="leases", daemon=True).start()
                self._is_running = True

    def drop(self, lease: Lease) -> None:
        with self._lock:
            del self._kept[lease.token]

    def _run(self) -> None:
        renewed_at = 0.0
        while True:
            threading.Event().wait(_KEEPER_PAUSE)  # not time.sleep, with which tests move the clock
            with self._lock:
                if not (kept := dict(self._kept)):
                    self._is_running = False
                    return
            now, interval = time.monotonic(), settings.LEASE_SECONDS / 4
            live = {token: chat for token, (chat, since) in kept.items() if now - since < _LONGEST_TURN_SECONDS}
            if now - renewed_at > interval and any(now - kept[token][1] > interval for token in live):
                renewed_at = now
                _renew_together(live)


def _renew_together(conversations: Mapping[uuid.UUID, str]) -> None:
    """In one statement, since on SQLite each waits its turn to write. One that has run out but is not taken revives."""
    ours = Conversation.objects.filter(pk__in=conversations.values(), lease_token__in=conversations.keys())
    with suppress(Exception):  # each turn's commit finds out for itself, and the thread must go on
        try:
            ours.update(busy_until=timezone.now() + _length())
        finally:
            connection.close()


_keeper = _Keeper()


def acquire(conversation_id: str) -> Lease | None:
    now = timezone.now()
    lease = Lease(conversation_id, uuid.uuid4(), now + _length())
    claim = {"lease_token": lease.token, "busy_until": lease.expires_at}
    if _free(conversation_id, None, now).update(**claim):
        return lease
    conversation, is_new = Conversation.objects.get_or_create(pk=conversation_id, defaults=claim)
    if is_new:
        return lease
    # Its last holder may have let the lease run out, and is then counted as dead.
    if conversation.busy_until > now or not _free(conversation_id, conversation.lease_token, now).update(**claim):
        return None
    lease.taken_over = conversation.lease_token is not None
    return lease


@prepared
def _held(conversation_id: str, token: uuid.UUID, now: datetime) -> QuerySet[Conversation]:
    return Conversation.objects.filter(pk=conversation_id, lease_token=token, busy_until__gt=now)


@prepared
def _free(conversation_id: str, last_token: uuid.UUID | None, now: datetime) -> QuerySet[Conversation]:
    return Conversation.objects.filter(pk=conversation_id, lease_token=last_token, busy_until__lte=now)


def _length() -> timedelta:
    return timedelta(seconds=settings.LEASE_SECONDS)
