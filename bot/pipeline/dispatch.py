"""Wakes a task: through the broker when there is one, and otherwise on this process's own threads.

A wake carries no work, only the news that a row is waiting, so one that is lost or doubled does no harm.
"""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from celery import Task
from django.conf import settings

from accounts.connections import release_connection

logger = logging.getLogger(__name__)

_BROKER_RETRY_SECONDS = 3


class SlowTask(Task):  # type: ignore[type-arg]
    """One that waits on a model or reads a file. It has a queue and threads of its own, so it delays no other."""

    queue = "slow"

    def __call__(self, *args: str) -> None:
        # Celery's threads serve both queues, so they only pass it on.
        if dispatcher.pool:
            dispatcher.pool.submit(self, *args)
        else:
            self.run(*args)


class LocalPool:
    """Runs Celery's task functions on threads, with no broker."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(settings.WORKER_THREADS, thread_name_prefix="task")
        self._slow_threads = ThreadPoolExecutor(settings.SLOW_THREADS, thread_name_prefix="slow")
        self._queued: set[tuple[str, ...]] = set()
        self._lock = threading.Lock()
        self.is_open = True

    def submit(self, task: "Task[Any, Any]", *args: str) -> None:
        with self._lock:
            if self.is_open and (task.name, *args) not in self._queued:
                self._queued.add((task.name, *args))
                threads = self._slow_threads if isinstance(task, SlowTask) else self._threads
                threads.submit(self._run, task, *args)

    def close(self) -> None:
        """Finish the tasks in hand. The rest are rows, and wait for the next start."""
        with self._lock:
            self.is_open = False
        for wait in (False, True):
            for threads in (self._threads, self._slow_threads):
                threads.shutdown(wait, cancel_futures=True)

    def _run(self, task: "Task[Any, Any]", *args: str) -> None:
        with self._lock:
            self._queued.discard((task.name, *args))
        try:
            task.run(*args)
        except Exception:
            logger.exception("The task %s failed", task.name)
        finally:
            release_connection()


class _Dispatcher:
    def __init__(self) -> None:
        self.pool: LocalPool | None = None
        self._broker_down_until = 0.0

    def wake(self, task: "Task[Any, Any]", *args: str) -> None:
        if not self._publish(task, args) and self.pool:
            self.pool.submit(task, *args)

    def _publish(self, task: "Task[Any, Any]", args: tuple[str, ...]) -> bool:
        if not settings.CELERY_BROKER_URL or time.monotonic() < self._broker_down_until:
            return False
        release_connection()
        try:
            task.apply_async(args, retry=False)
        except Exception as error:
            self._broker_down_until = time.monotonic() + _BROKER_RETRY_SECONDS
            logger.warning("The broker is not answering, so the sweep will find new work: %s", error)
            return False
        return True


dispatcher = _Dispatcher()
