"""A PostgreSQL and a Redis that belong to one benchmark, on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg

from tally.benchmarks._site import free_port, wait_until


def missing() -> list[str]:
    return [name for name in ("initdb", "postgres", "redis-server") if not _program(name)]


@contextmanager
def postgresql() -> Iterator[str]:
    """Gives the address of an empty database. It waits for the disk at each commit, as a real one does."""
    with tempfile.TemporaryDirectory(prefix="tally-postgresql-") as folder:
        options: dict[str, Any] = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        create = [_program("initdb"), "-D", folder, "-U", "tally", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"]
        subprocess.run(create, check=True, **options)
        port = free_port()
        start = [_program("postgres"), "-D", folder, "-h", "127.0.0.1", "-p", str(port), "-k", folder]
        with subprocess.Popen(start, **options) as server:
            try:
                url = f"postgres://tally@127.0.0.1:{port}/postgres"
                wait_until(lambda: _takes_queries(url), "PostgreSQL is up")
                yield url
            finally:
                server.send_signal(signal.SIGQUIT)


@contextmanager
def redis() -> Iterator[str]:
    port = free_port()
    start = [_program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(start, cwd=tempfile.gettempdir(), stdout=subprocess.DEVNULL) as server:
        try:
            wait_until(lambda: _listens(port), "Redis is up")
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            server.kill()


def _program(name: str) -> str:
    # Debian keeps PostgreSQL's server programs off the PATH.
    return str(shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=""))


def _takes_queries(url: str) -> bool:
    with suppress(psycopg.OperationalError), psycopg.connect(url):
        return True
    return False


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
