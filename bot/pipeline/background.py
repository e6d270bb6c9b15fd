"""The timer that needs no broker. It sweeps in every worker and, with no Redis, also stands in for beat."""

import logging
import threading
import time
from collections.abc import Mapping
from typing import Any, Self

from django.core.cache import cache
from django.db import connection
from django.utils.module_loading import import_string

from accounts.connections import release_connection
from bot.pipeline import inbound, outbox, tasks
from bot.pipeline.dispatch import LocalPool, dispatcher
from bot.pipeline.warm_up import warm_up

logger = logging.getLogger(__name__)

_TICK_SECONDS = 0.5
_HEARTBEAT_KEY = "workers-heartbeat"
_HEARTBEAT_SECONDS = 15


def workers_are_alive() -> bool:
    return bool(cache.get(_HEARTBEAT_KEY))


def sweep(pool: LocalPool) -> None:
    """Pick up what a dead worker or a lost broker left behind, and what has come due for another try."""
    stranded = inbound.stranded_conversations()
    slow = inbound.waiting().filter(conversation__in=stranded, is_slow=True).values_list("conversation_id", flat=True)
    for conversation_id in stranded:
        pool.submit(tasks.run_slow_turn if conversation_id in slow else tasks.run_turn, conversation_id)
    for conversation_id in outbox.due_conversations():
        pool.submit(tasks.send_replies, conversation_id)


class Background:
    def __init__(self, schedule: Mapping[str, Mapping[str, Any]] | None = None) -> None:
        """`schedule` is Celery beat's, with each interval in seconds."""
        self._schedule = schedule or {}
        self._next_run = dict.fromkeys(self._schedule, 0.0)
        self._pool = LocalPool()
        self._stopping = threading.Event()
        self._ticker = threading.Thread(target=self._tick_until_stopped, name="ticker", daemon=True)

    def start(self) -> None:
        warm_up()
        dispatcher.pool = self._pool
        self._ticker.start()

    def stop(self) -> None:
        self._stopping.set()
        self._ticker.join()
        self._pool.close()
        dispatcher.pool = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    def _tick_until_stopped(self) -> None:
        while not self._stopping.is_set():
            try:
                self._tick()
            except Exception as error:
                logger.error("The sweep failed, and will try again: %r", error)
                connection.close()
                self._stopping.wait(2)
            self._stopping.wait(_TICK_SECONDS)
        connection.close()

    def _tick(self) -> None:
        sweep(self._pool)
        release_connection()
        cache.set(_HEARTBEAT_KEY, True, _HEARTBEAT_SECONDS)
        for name, job in self._schedule.items():
            if time.monotonic() >= self._next_run[name]:
                self._next_run[name] = time.monotonic() + job["schedule"]
                self._pool.submit(import_string(job["task"]))
