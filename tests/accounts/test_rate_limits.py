import time

import pytest

from accounts import rate_limits
from accounts.errors import RateLimited
from accounts.rate_limits import Limit
from tests.services import wait_until


def test_a_window_opens_at_its_first_hit_and_is_one_keys():
    limit = Limit(2, seconds=60)
    waits = [rate_limits.hit("key", limit) for _ in range(3)]

    assert waits[:2] == [0, 0]
    assert 0 < waits[2] <= 60
    assert rate_limits.hit("another", limit) == 0


def test_a_window_that_has_ended_starts_again():
    limit = Limit(1, seconds=1)
    wait_until(lambda: rate_limits.hit("key", limit), "the window is full")
    time.sleep(1.05)  # Redis keeps its own clock

    assert rate_limits.hit("key", limit) == 0


def test_a_refusal_spends_nothing_of_a_longer_limit():
    minute, day = Limit(1, 60), Limit(10, 86400)
    rate_limits.enforce("key", minute, day)

    with pytest.raises(RateLimited):
        rate_limits.enforce("key", minute, day)
    assert rate_limits.remaining("key", day) == 9


def test_limits_can_be_lifted(settings):
    settings.RATE_LIMITS = False

    assert not any(rate_limits.hit("key", Limit(1, 60)) for _ in range(5))
