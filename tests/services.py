"""A PostgreSQL and a Redis that belong to the tests: on loopback, in a folder that goes when they do.

`python -m tests.services COMMAND...` runs a command with both, named in TEST_DATABASE_URL and TEST_REDIS_URL.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import redis


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=60, longest_pause=0.3):
    """Gives the condition's first true value. The deadline only stops a hang; it measures nothing."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(pause := min(pause * 1.5, longest_pause))
    return value


def _program(name):
    # Debian keeps PostgreSQL's server programs off the PATH.
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)
    assert found, f"{name} is not installed"
    return str(found)


class PostgreSQL:
    """An empty database, which keeps its address and its data when it is started again."""

    def __init__(self):
        self._port = free_port()
        self.url = f"postgres://tally@127.0.0.1:{self._port}/postgres"

    def start(self):
        folder = self._folder.name
        command = [_program("postgres"), "-D", folder, "-h", "127.0.0.1", "-p", str(self._port), "-k", folder, "-F"]
        self._process = subprocess.Popen(command, **self._options)
        wait_until(lambda: _accepts_connections(self.url), "PostgreSQL is up")

    def stop(self):
        self._process.send_signal(signal.SIGINT)
        self._process.wait()

    def crash(self):
        """Every process quits where it is, and the next start recovers from the log."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="tally-postgresql-")
        folder = self._folder.name
        self._options = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            self._options["user"] = "nobody"
        create = [_program("initdb"), "-D", folder, "-U", "tally", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"]
        subprocess.run(create, check=True, **self._options)
        self.start()
        return self

    def __exit__(self, *error):
        self.crash()
        self._folder.cleanup()


@contextmanager
def postgresql():
    """Gives the address of an empty database."""
    with PostgreSQL() as server:
        yield server.url


def _accepts_connections(url):
    with suppress(psycopg.OperationalError), psycopg.connect(url):
        return True
    return False


class Redis:
    """It keeps nothing on disk, so a kill loses all that it held."""

    def __init__(self):
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def start(self):
        command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=tempfile.gettempdir(), stdout=subprocess.DEVNULL)
        wait_until(self._answers, "Redis is up")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def flush(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.kill()

    def _answers(self):
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return client.ping()
        return False


if __name__ == "__main__":
    with postgresql() as database_url, Redis() as cache:
        addresses = {"TEST_DATABASE_URL": database_url, "TEST_REDIS_URL": cache.url}
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | addresses))
