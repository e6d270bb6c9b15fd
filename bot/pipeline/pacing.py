"""Keeps replies under each channel's limits, so that few are refused."""

import time

from django.conf import settings
from django.core.cache import cache

from accounts import rate_limits
from bot.channels import Channel
from bot.messages import split_chat


def wait_to_send(channel: Channel, chat: str) -> float:
    """Gives 0 and counts one message, or else the seconds until one may go."""
    if not settings.RATE_LIMITS:
        return 0
    pace, key, now = channel.pace(chat), f"paced:{channel.name}:{split_chat(chat).place}", time.time()
    # Each message borrows its interval from the future, and a burst is the most that may be owed.
    owed = max(float(cache.get(key, now)) - now, 0) + pace.seconds
    if (excess := owed - pace.burst * pace.seconds) > 0.001:
        return excess
    if wait := rate_limits.hit(f"sends:{channel.name}", rate_limits.Limit(channel.sends_per_second, seconds=1)):
        return wait
    cache.set(key, now + owed, owed + 1)
    return 0
