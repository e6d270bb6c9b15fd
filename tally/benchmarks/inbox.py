"""The inbox and the dashboard, with a hundred times as many sessions."""

import time
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from accounts.models import User
from tally.benchmarks import Figure, _chats, _database

_INBOX = "/admin/inbox/chatsession/"
PAGES = {"Inbox": _INBOX, "A conversation": f"{_INBOX}web:56900000003/change/", "Dashboard": "/admin/"}
_SEARCHES = {
    "Search for a rare word": "q=local778",
    "Search for a word in every reply": "q=anote",
    "Filter by part of an identifier": "user_identifier=00777",
    "Filter by a tag that none has": "tag=vip",
}
_ROUNDS = 8
_TRIES = 3  # in each round. The first also fills SQLite's cache


class _Load(NamedTuple):
    milliseconds: float
    queries: int


def measure(scale: float) -> Iterator[Figure]:
    small, large = max(round(1000 * scale), 10), max(round(100_000 * scale), 20)
    browser = Client(headers={"Host": "localhost"})
    browser.force_login(User.objects.create_superuser("reviewer@example.com"))
    loads = defaultdict(list)
    for size in _database.in_turns(_chats.fill, small, large, rounds=_ROUNDS):
        for name, path in PAGES.items():
            loads[name, size].append(load(browser, path))
    for name in PAGES:
        was, now = min(loads[name, small]), min(loads[name, large])
        yield Figure(f"{name}, {small:,} sessions", was.milliseconds, "ms of CPU")
        yield Figure(f"{name}, {large:,} sessions", now.milliseconds, "ms of CPU")
        if name == "Inbox":
            yield Figure("A hundred times the sessions take", now.milliseconds / was.milliseconds, "times as long", 2)
        yield Figure(f"{name}: queries, against {was.queries}", now.queries, "queries", at_most=was.queries)
    for name, query in _SEARCHES.items():
        yield Figure(name, load(browser, f"{_INBOX}?{query}").milliseconds, "ms of CPU")


def load(browser: Client, path: str) -> _Load:
    """The quickest try, which is the one that other programs disturbed least. SQLite's own time is in it."""
    loads = []
    for _ in range(_TRIES):
        with CaptureQueriesContext(connection) as queries:
            started = time.process_time()
            if (status := browser.get(path).status_code) != 200:
                raise AssertionError(f"{path} answered {status}.")
            loads.append(_Load(1000 * (time.process_time() - started), len(queries)))
    return min(loads)
