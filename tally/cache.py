"""A Redis cache that carries on without Redis."""

import json
import logging
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.dummy import DummyCache
from django.core.cache.backends.locmem import LocMemCache
from django_redis.cache import RedisCache
from django_redis.exceptions import ConnectionInterrupted
from redis.exceptions import RedisError

logger = logging.getLogger(__name__)

_RETRY_SECONDS = 5


def _forward(method: str) -> Callable[..., Any]:
    def call(self: "RedisWithFallback", *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= RedisWithFallback._down_until:
            try:
                return getattr(self._redis, method)(*args, **kwargs)
            except (RedisError, ConnectionInterrupted, OSError) as error:
                RedisWithFallback._down_until = time.monotonic() + _RETRY_SECONDS
                logger.warning("Redis is not answering, so the cache does without it for now: %s", error)
        return getattr(self._fallback, method)(*args, **kwargs)

    return call


@lru_cache(maxsize=1)
def _shared(location: str, params: str) -> RedisCache:
    """Django makes a cache for each request, and a client costs more to make than to ask."""
    return RedisCache(location, json.loads(params))


class RedisWithFallback(BaseCache):
    """While Redis is down, one instance uses its memory. Several use nothing, since their memories would disagree."""

    _down_until = 0.0  # on the class: Django makes a cache for each thread, and one timeout should spare them all

    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self._redis = _shared(location, json.dumps(params))
        memory = DummyCache if settings.MULTI_INSTANCE else LocMemCache
        self._fallback = memory("fallback", {"OPTIONS": {"MAX_ENTRIES": 50_000}})

    add = _forward("add")
    clear = _forward("clear")
    delete = _forward("delete")
    get = _forward("get")
    get_many = _forward("get_many")
    incr = _forward("incr")
    set = _forward("set")
    touch = _forward("touch")
