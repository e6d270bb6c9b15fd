"""Django's PostgreSQL backend, with kept plans for a turn's queries, and a pool that is back when the server is."""

import time
from collections.abc import Callable
from typing import Any, Self
from weakref import WeakKeyDictionary

import psycopg
from django.db.backends.postgresql import base, operations, schema

from accounts.prepared import Repeated

_TRUSTED_SECONDS = 0.05  # a connection that was in use a moment ago needs no check, and a turn takes several
_returned_at: WeakKeyDictionary[Any, float] = WeakKeyDictionary()


class _SchemaEditor(schema.DatabaseSchemaEditor):
    def __enter__(self) -> Self:
        super().__enter__()
        if self.atomic_migration:  # Django may think for seconds between two statements, and is no frozen worker
            self.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        return self


class _Operations(operations.DatabaseOperations):
    def last_executed_query(self, cursor: Any, sql: str, params: Any) -> Any:
        if isinstance(sql, Repeated):  # its cursor sent the values apart, and has no whole text to show
            return self.compose_sql(sql, params)
        return super().last_executed_query(cursor, sql, params)


class DatabaseWrapper(base.DatabaseWrapper):
    SchemaEditorClass = _SchemaEditor
    ops_class = _Operations

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.execute_wrappers.append(self._keep_plans)

    def _keep_plans(self, execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
        """Planning a turn's queries costs more than running them, and psycopg prepares on this cursor alone."""
        if isinstance(sql, Repeated):
            context["cursor"].cursor = psycopg.Cursor(self.connection)
        return execute(sql, params, many, context)

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        connection = super().get_new_connection(conn_params)
        if not (pool := self.pool) or time.monotonic() - _returned_at.get(connection, 0) < _TRUSTED_SECONDS:
            return connection
        try:
            pool.check_connection(connection)
        except psycopg.OperationalError:
            # After a restart they are all dead. The pool's own check would try each, pausing longer every time.
            pool.drain()
            pool.putconn(connection)
            return super().get_new_connection(conn_params)
        return connection

    def _close(self) -> None:
        if self.connection:
            _returned_at[self.connection] = time.monotonic()
        super()._close()  # type: ignore[misc]
