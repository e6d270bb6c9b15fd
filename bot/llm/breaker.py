"""Stops asking a model that keeps failing, so that nobody waits for it to fail again.

Its state is in the cache, which all processes share. Losing it costs a few failed calls.
"""

import hashlib
import time
from enum import StrEnum

from django.conf import settings
from django.core.cache import cache

from bot.llm.endpoints import Endpoint

_FAILURES_TO_OPEN = 5
_OPEN_SECONDS = 30
_SUCCESSES_TO_CLOSE = 2
_KEPT_SECONDS = 86_400


class State(StrEnum):
    CLOSED = "closed"
    OPEN = "open"
    HALF_OPEN = "half_open"


class Breaker:
    def __init__(self, endpoint: Endpoint) -> None:
        # With the key in it, so that mending a key needs no wait.
        identity = hashlib.sha256(f"{endpoint.base_url} {endpoint.model} {endpoint.key}".encode()).hexdigest()[:24]
        self._opened, self._failures, self._successes, self._trial = (
            f"breaker:{identity}:{part}" for part in ("opened", "failures", "successes", "trial")
        )

    @property
    def state(self) -> State:
        if not (opened_at := cache.get(self._opened)):
            return State.CLOSED
        return State.OPEN if time.time() - opened_at < _OPEN_SECONDS else State.HALF_OPEN

    def admits(self) -> bool:
        """Half open, it lets one call through at a time."""
        state = self.state
        return state == State.CLOSED or (
            state == State.HALF_OPEN and cache.add(self._trial, True, settings.LLM_TIMEOUT_SECONDS)
        )

    def succeeded(self) -> None:
        if self.state == State.HALF_OPEN and _count(self._successes) >= _SUCCESSES_TO_CLOSE:
            cache.delete(self._opened)
        cache.delete(self._failures)
        cache.delete(self._trial)

    def failed(self) -> None:
        state = self.state
        if state == State.HALF_OPEN or (state == State.CLOSED and _count(self._failures) >= _FAILURES_TO_OPEN):
            cache.set(self._opened, time.time(), _KEPT_SECONDS)
            for key in (self._failures, self._successes, self._trial):
                cache.delete(key)


def _count(key: str) -> int:
    cache.add(key, 0, _KEPT_SECONDS)
    try:
        return int(cache.incr(key))
    except ValueError:  # another thread has just reset it
        return 0
