"""Real processes for a benchmark, reached over loopback as a client would reach them."""

import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Self

from django.conf import settings

from tally.benchmarks import _database

TALLY = (sys.executable, "-c", "from tally.cli import main; main()")

_PATIENCE_SECONDS = 120


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting until {what}.")
        time.sleep(0.1)


class Site(ExitStack):
    """One install, with a folder and a port of its own. Leaving it ends its processes."""

    def __init__(self, program: Sequence[str] = TALLY, **environment: str) -> None:
        super().__init__()
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(dir=settings.DATA_DIR))
        self._program = program
        self._environment = os.environ | {"TALLY_DATA_DIR": str(self.folder), "PORT": str(self.port)} | environment
        self._environment["TALLY_BACKUPS_KEPT"] = "0"  # the first nightly one is due at once
        self._environment["PYTHONWARNINGS"] = "ignore"  # such as Celery's, when run as root
        self._http = self.enter_context(closing(HTTPConnection("127.0.0.1", self.port, timeout=_PATIENCE_SECONDS)))
        self._last_used = 0.0

    def with_this_database(self) -> Self:
        """Start from a copy of the benchmark's own, which is migrated already."""
        _database.copy_to(str(self.folder / "tally.sqlite3"))
        return self

    def start(self, *arguments: str) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen([*self._program, *arguments], env=self._environment, stdout=subprocess.DEVNULL)
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def serve(self) -> "subprocess.Popen[bytes]":
        server = self.start("serve")
        wait_until(lambda: server.poll() is not None or self._is_up(), "the server is up")
        if server.poll() is not None:
            raise subprocess.CalledProcessError(server.returncode, "serve")
        return server

    def request(self, method: str, path: str, body: Any = None, *, token: str = "") -> Any:
        """The JSON that came back. The connection is kept open between requests that follow each other."""
        if time.monotonic() - self._last_used > 3:  # the server closes an idle one after 5 s
            self._http.close()
        headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
        self._http.request(method, path, None if body is None else json.dumps(body).encode(), headers)
        response = self._http.getresponse()
        answer, self._last_used = response.read(), time.monotonic()
        if response.status >= 300:
            raise ConnectionError(f"{method} {path} answered {response.status}: {answer[:300]!r}")
        return json.loads(answer)

    def sign_up(self, name: str, locale: str = "es-CL") -> str:
        """Gives the new user's token."""
        user = {"email": f"{name}@example.com", "password": secrets.token_hex(), "fullName": name, "locale": locale}
        return str(self.request("POST", "/auth/signup", user)["access_token"])

    def _is_up(self) -> bool:
        try:
            self.request("GET", "/health")
        except OSError:
            self._http.close()
            return False
        return True
