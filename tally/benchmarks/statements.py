"""Importing a statement, from its bytes to the last commit, while someone else records expenses."""

import threading
import time
from collections.abc import Iterator

from django.db import connection

from accounts.models import User
from bot.tools.money.guessing import category_guesser
from finance import books, ledger
from finance.access import Access
from finance.models import EntryType
from finance.money import Money
from finance.statements import imports
from tally.benchmarks import Figure, _movements, peak_memory


def measure(scale: float) -> Iterator[Figure]:
    small, large = round(10_000 * scale), round(100_000 * scale)
    _timed_import(_person("warm"), _statement(small // 10))
    baseline = _timed_import(_person("small"), _statement(small))
    yield Figure(f"Import {small:,} rows", baseline, "s")
    access, file = _person("large"), _statement(large)
    seconds = _timed_import(access, file)
    yield Figure(f"Import {large:,} rows", seconds, "s")
    yield Figure("Ten times the rows take", seconds / baseline, "times as long", at_most=12)
    yield Figure(f"The same {large:,} rows again", _timed_import(access, file), "s")
    yield Figure("Another person's slowest write during an import", 1000 * _slowest_write(_statement(small)), "ms")
    yield Figure("Peak memory", peak_memory(), "MB", at_most=500)


def _person(name: str) -> Access:
    user = User.objects.create(email=f"{name}@example.com", locale="en-US", currency="USD", timezone="UTC")
    return books.access_of(user)


def _statement(rows: int) -> bytes:
    return _movements.as_csv(_movements.invent(rows))


def _timed_import(access: Access, file: bytes) -> float:
    started = time.perf_counter()
    statement = imports.store(access, imports.prepare(access, file, category_guesser(access)))
    done = imports.run(imports.confirm(access, statement.pk).pk)
    if done.processed != file.count(b"\n"):
        raise AssertionError(f"Only {done.processed} rows were processed.")
    return time.perf_counter() - started


def _slowest_write(file: bytes) -> float:
    importer, other = _person("importer"), _person("other")

    def work() -> None:
        _timed_import(importer, file)
        connection.close()

    thread, slowest = threading.Thread(target=work), 0.0
    thread.start()
    while thread.is_alive():
        started = time.perf_counter()
        ledger.record(other.book, other.actor, ledger.Draft(EntryType.EXPENSE, Money(450, "USD"), other.today))
        slowest = max(slowest, time.perf_counter() - started)
        thread.join(0.05)
    return slowest
