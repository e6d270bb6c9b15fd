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
from django.db import Error as DatabaseError
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from accounts.prepared import prepared
from bot.models import Conversation

_LONGEST_TURN_SECONDS = 600  # work that hangs for longer loses its lease, and counts as a failure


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
        """Renew it from another thread, through work that may outlast it. A dead or frozen process renews nothing."""
        done = threading.Event()
        threading.Thread(target=self._renew_until, args=(done,), name="lease", daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def release(self, *, rest: float = 0, **columns: Any) -> None:
        """Let go, and keep everyone out for `rest` seconds. As a transaction's last statement, this is its fence."""
        self._update(lease_token=None, busy_until=timezone.now() + timedelta(seconds=rest), **columns)

    def _renew_until(self, done: threading.Event) -> None:
        deadline = time.monotonic() + _LONGEST_TURN_SECONDS
        while not done.wait(settings.LEASE_SECONDS / 4) and time.monotonic() < deadline:
            with suppress(LeaseLost, DatabaseError):  # the turn's commit finds out for itself
                self.confirm()
            connection.close()

    def _update(self, **columns: Any) -> None:
        if not _held(self.conversation_id, self.token, timezone.now()).update(**columns):
            raise LeaseLost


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
