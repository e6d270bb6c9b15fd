"""Django's PostgreSQL backend, with a pool that is back as soon as the server is."""

from typing import Any

import psycopg
from django.db.backends.postgresql import base


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        connection = super().get_new_connection(conn_params)
        if not (pool := self.pool):
            return connection
        try:
            pool.check_connection(connection)
        except psycopg.OperationalError:
            # After a restart they are all dead. The pool's own check would try each, pausing longer every time.
            pool.drain()
            pool.putconn(connection)
            return super().get_new_connection(conn_params)
        return connection
