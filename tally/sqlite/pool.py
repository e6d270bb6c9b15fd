"""Keeps SQLite's connections open between requests, since each new one reads the whole schema first."""

import sqlite3
import threading

_MOST_IDLE = 16


class Pool:
    def __init__(self) -> None:
        self._idle: list[sqlite3.Connection] = []
        self._lock = threading.Lock()
        self._is_open = True

    def take(self) -> sqlite3.Connection | None:
        """The one that was used last, whose cache is the freshest."""
        with self._lock:
            return self._idle.pop() if self._idle else None

    def put_back(self, connection: sqlite3.Connection) -> None:
        with self._lock:
            if self._is_open and not connection.in_transaction and len(self._idle) < _MOST_IDLE:
                self._idle.append(connection)
                return
        connection.close()

    def close(self) -> None:
        """The last connection to close moves the log into the database's file."""
        with self._lock:
            self._is_open = False
        while connection := self.take():
            connection.close()
