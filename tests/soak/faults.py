"""What goes wrong, and when. Each round of messages meets a blow to Tally or its database, in bad weather."""

import random
import time
from collections.abc import Callable
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from tests.soak.rig import LEASE_SECONDS, MODEL_SECONDS

_MESSAGES_IN_A_ROUND = 300
_FAILURES = ("5xx", "429", "dropped", "dropped late")

# Blows. Each returns once what it struck has been started again.


def kill_the_server(rig, chance):
    rig.server.kill()
    rig.server.start()


def kill_a_worker(rig, chance):
    worker = chance.choice(rig.workers)
    worker.kill()
    worker.start()


def freeze_the_server(rig, chance):
    rig.server.freeze()
    time.sleep(LEASE_SECONDS + chance.uniform(0.5, 2))
    rig.server.thaw()


def freeze_a_worker(rig, chance):
    """Until the other has done its work, for which it must have lost its leases and its row locks."""
    worker = chance.choice(rig.workers)
    worker.freeze()
    frozen_at = time.monotonic()
    time.sleep(LEASE_SECONDS)
    rig.wait_for_messages_before(frozen_at)
    worker.thaw()


def crash_postgresql(rig, chance):
    rig.postgresql.crash()
    time.sleep(chance.uniform(0, 3))
    rig.postgresql.start()


def restart_postgresql(rig, chance):
    rig.postgresql.stop()
    time.sleep(chance.uniform(0, 3))
    rig.postgresql.start()


def stop_postgresql_for_long(rig, chance):
    """Past the lease, and past the time that a request waits for a connection."""
    rig.postgresql.stop()
    time.sleep(chance.uniform(11, 13))
    rig.postgresql.start()


def kill_everything(rig, chance):
    processes = [rig.server, *rig.workers, rig.beat]
    for process in processes:
        process.kill()
    rig.postgresql.crash()
    rig.postgresql.start()
    for process in processes:
        process.start()


# Weather. Each begins shortly before a blow, and lasts through it or for a number of calls.


@contextmanager
def flush_redis(rig, chance, size):
    rig.redis.flush()
    yield
    rig.redis.flush()


@contextmanager
def stop_redis(rig, chance, size):
    rig.redis.kill()
    yield
    rig.redis.start()


@contextmanager
def slow_channels(rig, chance, size):
    for channel in (rig.telegram, rig.whatsapp):
        delays = [chance.uniform(0.3, 2) for _ in range(size // 8)]
        channel.troubles.waiting += _among_good_calls(chance, [*delays, LEASE_SECONDS + 1.0])
    yield


@contextmanager
def failing_channels(rig, chance, size):
    for channel in (rig.telegram, rig.whatsapp):
        channel.troubles.waiting += _among_good_calls(chance, _FAILURES * (size // 25))
    yield


@contextmanager
def slow_model(rig, chance, size):
    rig.model.troubles.waiting += [LEASE_SECONDS + 1.0, MODEL_SECONDS + 1.0, *(chance.random() for _ in range(2))]
    yield


@contextmanager
def failing_model(rig, chance, size):
    """A large round may fail often enough to open the breaker."""
    rig.model.troubles.waiting += _among_good_calls(chance, _FAILURES[:3] * chance.randint(1, 1 + size // 100))
    yield


def _among_good_calls(chance, troubles):
    calls = [*troubles, *[None] * (len(troubles) // 2)]
    return chance.sample(calls, len(calls))


class Round(NamedTuple):
    blow: Callable
    weather: Callable
    moment: float  # the part of the round's messages that are accepted before them
    chance: random.Random


def schedule(seed, messages, *, is_production):
    """Every kind comes once before any comes again."""
    blows, weathers = [kill_the_server, freeze_the_server], [slow_channels, failing_channels, slow_model, failing_model]
    count = messages // _MESSAGES_IN_A_ROUND
    if is_production:
        weathers += [flush_redis, stop_redis]
        blows += [kill_a_worker, freeze_a_worker, crash_postgresql, restart_postgresql]
        costly = [stop_postgresql_for_long, kill_everything]
        blows += costly if count >= len(blows) + len(costly) else []
    chance = random.Random(f"{seed} faults")
    pairs = zip(_dealt(chance, blows), _dealt(chance, weathers), strict=False)
    return [
        Round(blow, weather, chance.uniform(0.2, 0.6), random.Random(chance.random()))
        for blow, weather in islice(pairs, max(count, len(blows), len(weathers)))
    ]


def _dealt(chance, kinds):
    while True:
        yield from chance.sample(kinds, len(kinds))
