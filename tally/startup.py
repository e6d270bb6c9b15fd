"""What the long-running commands do first."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection

_MIGRATION_LOCK = 0x7A11  # any number, so long as every instance uses the same


def migrate() -> None:
    try:
        with _one_instance_at_a_time():
            call_command("migrate", interactive=False, verbosity=0)
    except OperationalError as error:
        raise CommandError(f"The database cannot be used; check DATABASE_URL or TALLY_DATA_DIR. ({error})") from error
    finally:
        connection.close()


@contextmanager
def _one_instance_at_a_time() -> Iterator[None]:
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


def require_redis(command: str) -> None:
    if not settings.REDIS_URL:
        raise CommandError(f"`tally {command}` needs REDIS_URL. Without it, `tally serve` does this work itself.")


def exit_cleanly_on_signals() -> None:
    """Turn a request to stop into SystemExit, so that `finally` blocks finish the work in hand."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))
