"""Django's SQLite backend, with one write lock for the whole process, and a pool for the server.

SQLite makes a second writer sleep and poll. Threads that queue on a lock instead take their turn
as soon as it comes, which shortens the slowest writes.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any
from weakref import WeakSet

from django.db import OperationalError
from django.db.backends.sqlite3 import base

from accounts.prepared import Repeated
from tally.sqlite.pool import Pool

_write_lock = threading.Lock()
_WRITES = ("BEGIN", "INSERT", "UPDATE", "DELETE")


class _Cursor(base.SQLiteCursorWrapper):
    def convert_query(self, query: str, *, param_names: Any = None) -> str:
        if isinstance(query, Repeated):
            return _with_question_marks(query)
        return super().convert_query(query, param_names=param_names)


@lru_cache(maxsize=256)
def _with_question_marks(sql: str) -> str:
    return base.SQLiteCursorWrapper.convert_query(None, sql)  # type: ignore[arg-type]  # it uses no cursor


class DatabaseWrapper(base.DatabaseWrapper):
    pool: Pool | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._holds_write_lock = False
        self._cursors: WeakSet[Any] = WeakSet()
        self.execute_wrappers.append(self._queue_writes)

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        pool = self.pool
        return (pool and pool.take()) or super().get_new_connection(conn_params)

    def create_cursor(self, name: Any = None) -> Any:
        self._cursors.add(cursor := self.connection.cursor(factory=_Cursor))
        return cursor

    def _close(self) -> None:
        pool, cursors, self._cursors = self.pool, list(self._cursors), WeakSet()
        if pool and self.connection and not (self.in_atomic_block or self.connection.in_transaction):
            for cursor in cursors:  # one that is half read would hold the next thread to an old snapshot
                cursor.close()
            pool.put_back(self.connection)
            return
        super()._close()  # type: ignore[misc]
        if pool:
            pool.put_back(None)

    def _queue_writes(self, execute: Callable[..., Any], sql: str, *args: Any) -> Any:
        if not self._holds_write_lock and sql.startswith(_WRITES):
            if not _write_lock.acquire(timeout=self.settings_dict["OPTIONS"]["timeout"]):
                raise OperationalError("database is locked")
            self._holds_write_lock = True
        try:
            return execute(sql, *args)
        finally:
            # INSERT ... RETURNING counts as no transaction here, and SQLite's own lock covers its last moment.
            self._unlock_outside_transaction()

    def _unlock_outside_transaction(self) -> None:
        if self._holds_write_lock and not (self.connection and self.connection.in_transaction):
            self._unlock()

    def _unlock(self) -> None:
        self._holds_write_lock = False
        _write_lock.release()

    def commit(self) -> None:
        super().commit()  # when it fails, Django rolls back or closes
        self._unlock_outside_transaction()

    def rollback(self) -> None:
        super().rollback()
        self._unlock_outside_transaction()

    def close(self) -> None:
        try:
            super().close()
        finally:
            if self._holds_write_lock:
                self._unlock()


@contextmanager
def pooled() -> Iterator[None]:
    """For the server, where each request has a new thread. Nothing may replace the database's file meanwhile."""
    DatabaseWrapper.pool = pool = Pool()
    try:
        yield
    finally:
        DatabaseWrapper.pool = None
        pool.close()
