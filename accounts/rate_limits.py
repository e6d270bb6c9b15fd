"""Counts in the cache. A window opens at its first hit, so that no burst is split by the clock's minute."""

import time
from typing import NamedTuple

from django.conf import settings
from django.core.cache import cache

from accounts.errors import RateLimited


class Limit(NamedTuple):
    hits: int
    seconds: int


def hit(key: str, limit: Limit) -> float:
    """Count one hit. Gives 0 within the limit, and otherwise the seconds until the window closes."""
    if not settings.RATE_LIMITS:
        return 0
    now = time.time()
    opened = float(cache.get_or_set(_window_key(key, limit), now, limit.seconds) or now)
    counter = _counter_key(key, limit, opened)
    try:
        count = cache.incr(counter)
    except ValueError:
        count = 1 if cache.add(counter, 1, limit.seconds) else cache.incr(counter)
    return 0 if count <= limit.hits else max(opened + limit.seconds - now, 0.001)


def enforce(key: str, *limits: Limit) -> None:
    """Count one hit against each limit. Give the shortest first, and a refusal spends none of the longer ones."""
    for limit in limits:
        if wait := hit(key, limit):
            raise RateLimited(wait)


def remaining(key: str, limit: Limit) -> int:
    opened = cache.get(_window_key(key, limit))
    used: int = cache.get(_counter_key(key, limit, opened), 0) if opened else 0
    return max(limit.hits - used, 0)


def reset(key: str, limit: Limit) -> None:
    cache.delete(_window_key(key, limit))


def _window_key(key: str, limit: Limit) -> str:
    return f"limit:{key}:{limit.seconds}"


def _counter_key(key: str, limit: Limit, opened: float) -> str:
    return f"{_window_key(key, limit)}:{opened}"
