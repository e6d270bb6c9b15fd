"""What the long-running commands do first."""

import gc
import logging
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection

from accounts.processes import with_our_imports
from tally import releases
from tally.backups import rotation

logger = logging.getLogger(__name__)

_MIGRATION_LOCK = 0x7A11  # any number, so long as every instance uses the same


def migrate_leanly() -> None:
    """Migrations that are due run in another process, since a first start's would stay in memory as 20 MB."""
    try:
        is_due = bool(releases.known() - releases.applied())
    except OperationalError:
        is_due = False  # and `migrate` says what is wrong
    if not is_due:
        migrate()
        apps.clear_cache()  # it holds the copies of every model that even an idle `migrate` makes
        gc.collect()
        return
    connection.close()
    environment = os.environ | with_our_imports()
    if subprocess.run([sys.executable, "-P", "-m", "tally.migrating"], env=environment).returncode:
        raise CommandError("The database was not migrated, so Tally does not start.")


def migrate() -> None:
    try:
        with one_instance_at_a_time():
            _refuse_newer(applied := releases.applied())
            if applied and releases.known() - applied:
                _take_a_snapshot(len(applied))
            call_command("migrate", interactive=False, verbosity=0)
    except OperationalError as error:
        raise CommandError(f"The database cannot be used; check DATABASE_URL or TALLY_DATA_DIR. ({error})") from error
    finally:
        connection.close()


def refuse_a_newer_database() -> None:
    """For a process that migrates nothing. It may start before its database does, and then waits for it."""
    try:
        _refuse_newer(releases.applied())
    except OperationalError as error:
        logger.warning("The database does not answer yet, so its release was not checked: %s", error)
    finally:
        connection.close()


def _refuse_newer(applied: set[releases.Migration]) -> None:
    if newer := releases.newer_than_this(applied):
        raise CommandError(
            f"The database is {newer}. Run that version. To go back from an upgrade, restore the snapshot "
            f"from before it, in {settings.BACKUP_DIR}, into an empty database."
        )


def _take_a_snapshot(migrations_applied: int) -> None:
    try:
        logger.info("The snapshot from before this upgrade is %s", rotation.make_snapshot(migrations_applied))
    except CommandError as error:
        raise CommandError(f"No snapshot, so no migration. {error} `tally migrate` goes on without one.") from error


@contextmanager
def one_instance_at_a_time() -> Iterator[None]:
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


@contextmanager
def failing_when_stopped() -> Iterator[None]:
    """For work that is whole or nothing: a request to stop lets it clean up, and is no success."""
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        raise CommandError("Stopped before the end.") from None
    finally:
        signal.signal(signal.SIGTERM, usual)
