"""One worker at a time holds a conversation. Its token fences every commit."""

import threading
import time
import uuid
from collections.abc import Iterator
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


@dataclass
class _Kept:
    lease: Lease
    since: float
    renewed: float


class _Keeper:
    """One thread for all of a process's leases, while it has any. Most turns end before it looks at theirs."""

    def __init__(self) -> None:
        self._kept: dict[uuid.UUID, _Kept] = {}
        self._lock = threading.Lock()
        self._is_running = False

    def keep(self, lease: Lease) -> None:
        with self._lock:
            self._kept[lease.token] = _Kept(lease, since=time.monotonic(), renewed=time.monotonic())
            if not self._is_running:
                threading.Thread(target=self._run, name="leases", daemon=True).start()
                self._is_running = True

    def drop(self, lease: Lease) -> None:
        with self._lock:
            del self._kept[lease.token]

    def _run(self) -> None:
        while True:
            time.sleep(_KEEPER_PAUSE)
            with self._lock:
                if not (all_kept := list(self._kept.values())):
                    self._is_running = False
                    return
            for kept in all_kept:
                self._renew_if_due(kept)

    def _renew_if_due(self, kept: _Kept) -> None:
        now = time.monotonic()
        if now - kept.renewed > settings.LEASE_SECONDS / 4 and now - kept.since < _LONGEST_TURN_SECONDS:
            kept.renewed = now
            with suppress(Exception):  # the turn's commit finds out for itself, and the other leases need this thread
                try:
                    kept.lease.confirm()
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
    # Read before it is claimed, so that finding a conversation busy takes no write lock.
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
