"""Writes an archive from one snapshot of the database, while Tally goes on using it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import IO

from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.utils import timezone

from tally import releases
from tally.backups import archive, secrets, tables
from tally.backups.errors import BackupError

DRAFT = ".partial"


def make(path: Path) -> tuple[archive.Header, int]:
    """Gives its header and its count of rows, as they were read back. Until then it has another name."""
    if path.exists() and not (path.is_file() and (not path.stat().st_size or archive.starts_like_one(path))):
        raise BackupError(f"{path} exists and is not an archive, so it is not replaced. Name a new file.")
    try:
        with tempfile.TemporaryDirectory(DRAFT, f".{path.name[:100]}.", path.parent) as folder:
            draft = Path(folder) / path.name
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                _write(file)
                file.flush()
                os.fsync(file.fileno())
            checked = archive.check(draft)
            draft.replace(path)
        _sync(path.parent)
    except OSError as error:
        raise BackupError(f"{path} cannot be written: {error.strerror}.") from error
    except DatabaseError as error:
        raise BackupError(f"The database cannot be read; check DATABASE_URL or TALLY_DATA_DIR. ({error})") from error
    return checked


def _write(file: IO[bytes]) -> None:
    with _snapshot():
        if not (applied := releases.applied()):
            raise BackupError("The database is empty. Check DATABASE_URL or TALLY_DATA_DIR.")
        if newer := releases.newer_than_this(applied):
            raise BackupError(f"The database is {newer}. Back it up with that version.")
        header = archive.Header(
            release=_release(),
            made_at=timezone.now(),
            database=connection.display_name,
            migrations=sorted(applied),
            secrets=secrets.gather(),
        )
        archive.write(file, header, map(tables.read, tables.at(applied).values()))


def _release() -> str:
    try:
        return metadata.version("tally-assistant")
    except metadata.PackageNotFoundError:  # a clone that is run through manage.py
        return "unreleased"


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL statement_timeout = 0")
            yield
        return
    connection.ensure_connection()
    connection.connection.execute("BEGIN DEFERRED")  # `atomic` would take the only write lock
    try:
        yield
    finally:
        connection.connection.rollback()


def _sync(folder: Path) -> None:
    """So that the new name outlives a power cut, before older archives are deleted on the strength of it."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
