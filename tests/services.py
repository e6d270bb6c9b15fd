"""`python -m tests.services COMMAND...` runs a command with a PostgreSQL and a Redis of its own.

They are named in TEST_DATABASE_URL and TEST_REDIS_URL.
"""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

from tally.benchmarks._services import PostgreSQL, Redis
from tally.benchmarks._site import free_port

__all__ = ["PostgreSQL", "Redis", "free_port", "postgresql", "wait_until"]


def wait_until(condition, what, seconds=60, longest_pause=0.3):
    """Gives the condition's first true value. The deadline only stops a hang; it measures nothing."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(pause := min(pause * 1.5, longest_pause))
    return value


@contextmanager
def postgresql():
    """Gives the address of an empty database."""
    with PostgreSQL() as server:
        yield server.url


if __name__ == "__main__":
    del os.environ["DJANGO_SETTINGS_MODULE"]  # importing Tally set it, and pytest would prefer it to its own
    with postgresql() as database_url, Redis() as cache:
        addresses = {"TEST_DATABASE_URL": database_url, "TEST_REDIS_URL": cache.url}
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | addresses))
