"""Importing a statement and adding an entry, in turns with Actual Budget's API, which `actual.cjs` drives.

It needs Node 22 or later as `node`, and `@actual-app/api` in a folder that NODE_PATH names.
"""

import json
import shutil
import subprocess
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from statistics import median
from typing import Any
from uuid import uuid4

import requests

from tally.benchmarks import Figure, _movements
from tally.benchmarks._movements import Movement
from tally.benchmarks._site import Site

_ROUNDS = 3
_ADDS_IN_A_TURN = 20
# Half of the kinds of shop have a rule. Tally guesses at the rest, and Actual leaves them unfiled.
_RULES = {"GROCER": "Pantry", "DINER": "Outings", "FUEL": "Motoring", "PHARMACY": "Remedies"}
_TYPED = "Typed"  # the category of the entries that are there before the import

_IMPORTING, _ADDING = "Importing, against Actual's importTransactions", "Adding, against Actual's addTransactions"

_Entries = list[tuple[str, int]]  # each one's category and cents


class _Actual:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process
        self.absence: str = self._answer()

    def open(self, typed: Sequence[Movement]) -> None:
        self._ask("open", rules=_RULES, typed=typed, typedCategory=_TYPED)

    def timed_import(self, movements: Sequence[Movement]) -> float:
        return float(self._ask("import", movements=movements))

    def timed_adds(self, movements: Sequence[Movement]) -> list[float]:
        return list(self._ask("add", movements=movements))

    def close(self) -> _Entries:
        return list(self._ask("close"))

    def _ask(self, command: str, **given: Any) -> Any:
        print(json.dumps([command, given], default=str), file=self._process.stdin, flush=True)
        return self._answer()

    def _answer(self) -> Any:
        if not (self._process.stdout and (line := self._process.stdout.readline())):
            raise subprocess.CalledProcessError(self._process.wait(), "node")
        return json.loads(line)


class _Tally:
    def __init__(self, site: Site) -> None:
        self._site, self._token = site, ""

    def open(self, typed: Sequence[Movement]) -> None:
        self._token = self._site.sign_up(uuid4().hex, "en-US")
        for name in (*_RULES.values(), _TYPED):
            self._post("/api/categories", name=name)
        for word, name in _RULES.items():
            self._post("/api/rules", merchant=word, category=name)
        for each in typed:
            self._add(each, category=_TYPED)

    def timed_import(self, movements: Sequence[Movement]) -> float:
        url, headers = f"http://127.0.0.1:{self._site.port}/api/imports", {"Authorization": f"Bearer {self._token}"}
        files = {"file": ("statement.csv", _movements.as_csv(movements))}
        started = time.perf_counter()
        # Only the end of the import answers this.
        answer = requests.post(url, params={"rows": 0}, files=files, headers=headers, timeout=600)
        answer.raise_for_status()
        return time.perf_counter() - started

    def timed_adds(self, movements: Sequence[Movement]) -> list[float]:
        times = []
        for each in movements:
            started = time.perf_counter()
            self._add(each)
            times.append(time.perf_counter() - started)
        return times

    def close(self) -> _Entries:
        book = self._site.request("GET", "/api/exports/json", token=self._token)["books"][0]
        names = {each["id"]: each["name"] for each in book["categories"]}
        return [
            (names[each["category"]], each["amount_minor"] * (1 if each["type"] == "INCOME" else -1))
            for each in book["entries"]
        ]

    def _add(self, movement: Movement, **fields: str) -> None:
        self._post(
            "/api/transactions",
            type="INCOME" if movement.cents > 0 else "EXPENSE",
            amount_minor=abs(movement.cents),
            description=movement.text,
            date=movement.date.isoformat(),
            **fields,
        )

    def _post(self, path: str, **body: Any) -> None:
        self._site.request("POST", path, body, token=self._token)


def measure(scale: float) -> Iterator[Figure]:
    if not (node := shutil.which("node")):
        yield from _skipped("`node` is not on PATH")
        return
    with Site() as site:
        command = [node, str(Path(__file__).with_suffix(".cjs")), str(site.folder)]
        actual = _Actual(
            site.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
        )
        if actual.absence:
            yield from _skipped(actual.absence)
            return
        site.with_this_database().serve()
        yield from _importing(_Tally(site), actual, round(10_000 * scale))
        yield from _adding(_Tally(site), actual, max(round(400 * scale), 2))


def _skipped(reason: str) -> list[Figure]:
    return [Figure.skipped(name, reason) for name in (_IMPORTING, _ADDING)]


def _importing(tally: _Tally, actual: _Actual, rows: int) -> Iterator[Figure]:
    for side in (tally, actual):
        _checked_import(side, _movements.invent(min(rows, 500)))  # to warm up
    movements = _movements.invent(rows)
    rounds = [[_checked_import(side, movements) for side in (tally, actual)] for _ in range(_ROUNDS)]
    ours, theirs = map(median, zip(*rounds, strict=True))
    yield Figure(f"Tally imports {rows:,} rows", ours, "s")
    yield Figure(f"Actual imports {rows:,} rows", theirs, "s")
    yield Figure(_IMPORTING, theirs / ours, "times as fast", at_least=10)


def _checked_import(side: _Tally | _Actual, movements: list[Movement]) -> float:
    """One purchase in twenty was typed the day before the bank listed it, and must be matched and not added."""
    matched = set(movements[1::20])
    side.open([Movement(each.date - timedelta(days=1), "shopping", each.cents) for each in sorted(matched)])
    seconds = side.timed_import(movements)
    _check(side.close(), ((_TYPED if each in matched else _by_rule(each), each.cents) for each in movements))
    return seconds


def _adding(tally: _Tally, actual: _Actual, count: int) -> Iterator[Figure]:
    movements = _movements.invent(count)
    times: dict[_Tally | _Actual, list[float]] = {tally: [], actual: []}
    for side in times:
        side.open([])
    for start in range(0, count, _ADDS_IN_A_TURN):
        for side in times:
            times[side] += side.timed_adds(movements[start : start + _ADDS_IN_A_TURN])
    for side in times:
        _check(side.close(), ((_by_rule(each), each.cents) for each in movements))
    ours, theirs = (1000 * median(each) for each in times.values())
    yield Figure("Tally adds an entry over REST", ours, "ms")
    yield Figure("Actual adds an entry in process", theirs, "ms")
    yield Figure(_ADDING, theirs / ours, "times as fast", at_least=1)


def _by_rule(movement: Movement) -> str:
    return next((name for word, name in _RULES.items() if word in movement.text), "")


def _check(found: _Entries, expected: Iterable[tuple[str, int]]) -> None:
    """Every amount is there once, and where a rule or the person filed it."""
    known = {*_RULES.values(), _TYPED}
    if Counter((name if name in known else "", cents) for name, cents in found) != Counter(expected):
        raise AssertionError("The entries are not those of the statement.")
