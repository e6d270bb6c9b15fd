"""Shares a few of SQLite's connections among many threads. Each reads the whole schema, and holds about 1 MB."""

import sqlite3
import threading
from collections import deque
from concurrent.futures import Future, wait

_SIZE = 5
_PATIENCE_SECONDS = 0.25

_Place = sqlite3.Connection | None  # None is leave to open one


class Pool:
    def __init__(self) -> None:
        self._idle: list[_Place] = [None] * _SIZE
        self._waiting: deque[Future[_Place]] = deque()
        self._returns = 0
        self._is_open = True
        self._lock = threading.Lock()

    def take(self) -> _Place:
        """It waits its turn only while connections keep coming back, so long work such as imports stops nobody."""
        with self._lock:
            if self._idle or not self._is_open:
                return self._idle.pop() if self._idle else None  # the last one used has the freshest cache
            turn: Future[_Place] = Future()
            self._waiting.append(turn)
        while True:
            returns = self._returns
            wait([turn], _PATIENCE_SECONDS)
            with self._lock:
                if turn.done():
                    return turn.result()
                if returns == self._returns:
                    self._waiting.remove(turn)
                    return None

    def put_back(self, place: _Place) -> None:
        with self._lock:
            self._returns += 1
            if self._waiting:
                self._waiting.popleft().set_result(place)
            elif self._is_open and len(self._idle) < _SIZE:
                self._idle.append(place)
            elif place:
                place.close()

    def close(self) -> None:
        """The last connection to close moves the log into the database's file."""
        with self._lock:
            self._is_open = False
            for connection in filter(None, self._idle):
                connection.close()
            self._idle.clear()
