"""Tells a database that is away, or out of room, from a statement that it refuses."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.cache import cache
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError

from accounts.errors import DatabaseFailed, DiskFull

# SQLite's names and PostgreSQL's SQLSTATEs, by how they begin. Past a quota or a size limit, SQLite says IOERR.
_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE", "53100")
_AWAY = (*_NO_ROOM, "SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_IOERR", "08", "53", "57P", "58")
_FULL_KEY = "disk-full"
_FULL_SECONDS = 60


def behind(error: BaseException) -> DatabaseError | None:
    """The outage that led to this error, if one did. A lost connection has no code, since no server gave one."""
    for each in _chain(error):
        if isinstance(each, OperationalError | InterfaceError) and (not _code(each) or _code(each).startswith(_AWAY)):
            return each
    return None


def refusal(error: BaseException) -> DatabaseFailed:
    """What to tell a caller whom the database failed."""
    return DiskFull() if note_if_full(error) else DatabaseFailed()


def note_if_full(error: BaseException) -> bool:
    if is_full := any(_code(each).startswith(_NO_ROOM) for each in _chain(error)):
        cache.set(_FULL_KEY, True, _FULL_SECONDS)
    return is_full


@contextmanager
def skipped_if_full() -> Iterator[None]:
    """For bookkeeping on the way to a read, outside any transaction. People can still read on a full disk."""
    try:
        yield
    except OperationalError as error:
        if not note_if_full(error):
            raise


def disk_was_full() -> bool:
    """In the last minute. Only a write can tell, and a small one may fit where a turn's does not."""
    return bool(cache.get(_FULL_KEY))


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    """A failed rollback, or a tool's wrapper, may stand in front of the error that matters."""
    seen = []
    while error and error not in seen:
        seen.append(error)
        yield error
        error = error.__cause__ or error.__context__


def _code(error: BaseException) -> str:
    driver = error.__cause__
    return getattr(driver, "sqlite_errorname", None) or getattr(driver, "sqlstate", None) or ""
