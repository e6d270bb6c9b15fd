"""A PostgreSQL and a Redis on loopback, which go when their benchmark or test does."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psycopg
import redis

from tally.benchmarks._site import free_port, wait_until


def missing() -> list[str]:
    return [name for name in ("initdb", "postgres", "redis-server") if not _find(name)]


class PostgreSQL:
    """An empty database, which keeps its address and its data when it is started again."""

    def __init__(self, *, waits_for_the_disk: bool = False) -> None:
        self._port = free_port()
        self._flags = [] if waits_for_the_disk else ["-F"]
        self.url = f"postgres://tally@127.0.0.1:{self._port}/postgres"

    def start(self) -> None:
        folder = self._folder.name
        command = [_program("postgres"), "-D", folder, "-h", "127.0.0.1", "-p", str(self._port), "-k", folder]
        self._process = subprocess.Popen([*command, *self._flags], **self._options)
        wait_until(self._answers, "PostgreSQL is up")

    def stop(self) -> None:
        self._process.send_signal(signal.SIGINT)
        self._process.wait()

    def crash(self) -> None:
        """Every process quits where it is, and the next start recovers from the log."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def __enter__(self) -> Self:
        self._folder = tempfile.TemporaryDirectory(prefix="tally-postgresql-")
        folder = self._folder.name
        self._options: dict[str, Any] = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            self._options["user"] = "nobody"
        create = [_program("initdb"), "-D", folder, "-U", "tally", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"]
        subprocess.run(create, check=True, **self._options)
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self.crash()
        self._folder.cleanup()

    def _answers(self) -> bool:
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
        return False


class Redis:
    """It keeps nothing on disk, so a kill loses all that it held."""

    def __init__(self) -> None:
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def start(self) -> None:
        command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=tempfile.gettempdir(), stdout=subprocess.DEVNULL)
        wait_until(self._answers, "Redis is up")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def flush(self) -> None:
        with redis.Redis.from_url(self.url) as client:
            client.flushall()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self.kill()

    def _answers(self) -> bool:
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return bool(client.ping())
        return False


def _find(name: str) -> str | Path | None:
    # Debian keeps PostgreSQL's server programs off the PATH.
    return shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)


def _program(name: str) -> str:
    if not (found := _find(name)):
        raise FileNotFoundError(f"{name} is not installed.")
    return str(found)
