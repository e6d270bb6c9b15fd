"""Tally as an operator runs it: real processes, reached only from outside."""

import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import requests

from tests.environment import clean_environment
from tests.factories import PASSWORD
from tests.fakes.telegram import FakeTelegram
from tests.services import free_port, wait_until

MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]


class Process:
    def __init__(self, command, environment, log):
        self._command, self._environment, self._log = command, environment, log

    def start(self):
        with self._log.open("ab") as log:
            self._latest_start = log.tell()
            self.popen = subprocess.Popen(
                self._command, env=self._environment, cwd=self._log.parent, stdout=log, stderr=log
            )
        return self

    def kill(self):
        self.popen.kill()
        self.popen.wait()

    def stop(self):
        """Ask it to stop, and give its exit status."""
        self.popen.terminate()
        return self.popen.wait(60)

    def freeze(self):
        self.popen.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.popen.send_signal(signal.SIGCONT)

    @property
    def output(self):
        return self._log.read_text()

    @property
    def latest_output(self):
        return self._log.read_bytes()[self._latest_start :].decode(errors="replace")


class Site:
    def __init__(self, folder, program=MANAGE, **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = clean_environment(folder / "data", PORT=str(self.port), TALLY_RATE_LIMITS="off") | settings
        self._folder, self._program = folder, program
        self._processes = []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self._processes:
            process.kill()
            print(process.output[-3000:])  # pytest shows it when the test fails

    def start(self, *arguments):
        log = self._folder / f"{arguments[0]}-{len(self._processes)}.log"
        self._processes.append(process := Process([*self._program, *arguments], self.environment, log).start())
        return process

    def serve(self, *arguments):
        server = self.start("serve", *arguments)
        wait_until(lambda: server.popen.poll() is not None or self.health(), "the server is up")
        assert server.popen.poll() is None, server.output
        return server

    def run(self, *arguments, stdin="", **settings):
        command, environment = [*self._program, *arguments], self.environment | settings
        return subprocess.run(command, env=environment, input=stdin, capture_output=True, text=True, timeout=120)

    @property
    def logs(self):
        return "".join(process.output for process in self._processes)

    def request(self, method, path, token=None, timeout=60, **options):
        headers = options.pop("headers", {}) | ({"Authorization": f"Bearer {token}"} if token else {})
        with requests.Session() as session:
            session.trust_env = False  # no proxy
            return session.request(method, self.url + path, headers=headers, timeout=timeout, **options)

    def health(self):
        with suppress(requests.RequestException):
            response = self.request("GET", "/health")
            return response.json() if response.ok else None

    def is_idle(self):
        health = self.health()
        return bool(health) and health["queue"]["waiting"] == health["queue"]["unsent"] == 0

    def sign_up(self, email, **fields):
        body = {"email": email, "password": PASSWORD, "fullName": "Test User", "locale": "es-CL", **fields}
        return self.request("POST", "/auth/signup", json=body).json()["access_token"]

    def amounts(self, token):
        """The ledger's amounts, in the order in which they were recorded."""
        entries = self.request("GET", "/api/users/transactions?limit=200", token).json()["results"]
        return [entry["amount_minor"] for entry in sorted(entries, key=lambda entry: entry["id"])]

    def post_update(self, update, service=FakeTelegram):
        """Whether the webhook acknowledged it."""
        path, body, headers = service.webhook_request(update)
        with suppress(requests.RequestException):
            return self.request("POST", path, data=body, headers=headers | {"Content-Type": "application/json"}).ok
        return False

    def link(self, service, chat, deliver=None, token=None):
        """Link the chat to the token's user, or else to a new one. Gives their token."""
        token = token or self.sign_up(f"chat{chat}@example.com")
        code = self.request("POST", "/auth/create-link-token", token, json={"channel": service.name}).json()["code"]
        (deliver or partial(self.post_update, service=service))(service.message(chat, f"/start {code}"))
        wait_until(lambda: service.texts(chat), "the chat is linked")
        return token
