"""From Telegram's webhook to the reply, beside a bare Django and Celery echo, in both ways of running."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import count, islice, product
from statistics import median
from typing import NamedTuple

from tally.benchmarks import Figure, _services
from tally.benchmarks._site import TALLY, Site
from tally.benchmarks._telegram import Telegram

_ECHO = (sys.executable, "-m", "tally.benchmarks._echo")
_CHATS = range(101, 117)
_WORKERS = 2  # since one process uses one core
_ROUNDS = 5
_EACH = 20  # messages from each of the 16 chats, in a round
_ALONE = 60  # and from the one
_PHRASES = ("gasté {} en el super", "uber {}", "almuerzo {}", "pagué {} en la farmacia")


class _Round(NamedTuple):
    per_second: float
    alone: list[float]  # milliseconds


def measure(scale: float) -> Iterator[Figure]:
    yield from _compare("SQLite", scale, in_production=False)
    if missing := _services.missing():
        yield Figure.skipped("PostgreSQL and Celery", f"{missing[0]} is not installed")
    else:
        yield from _compare("PostgreSQL and Celery", scale, in_production=True)


def _compare(way: str, scale: float, *, in_production: bool) -> Iterator[Figure]:
    with ExitStack() as running:
        telegram = running.enter_context(Telegram())
        echo, tally = (_start(running, telegram, program, in_production) for program in (_ECHO, TALLY))
        for chat in _CHATS:
            telegram.link(tally, chat)
        # The two take turns, so that a busy spell on the machine slows both. The first round only warms them up.
        rounds: dict[Site, list[_Round]] = {echo: [], tally: []}
        for _, site in product(range(1 + max(round(_ROUNDS * scale), 1)), rounds):
            rounds[site].append(_round(telegram, site, scale))
    bare, ours = (median(each.per_second for each in rounds[site][1:]) for site in (echo, tally))
    yield Figure(f"{way}, 16 clients: the echo", bare, "messages a second")
    yield Figure(f"{way}, 16 clients: Tally", ours, "messages a second")
    yield Figure(f"{way}, 16 clients: Tally has", ours / bare, "of the echo's throughput", at_least=1 / 3)
    bare, ours = (median(wait for each in rounds[site][1:] for wait in each.alone) for site in (echo, tally))
    yield Figure(f"{way}, one client: the echo's median", bare, "ms")
    yield Figure(f"{way}, one client: Tally's median", ours, "ms")
    yield Figure(f"{way}, one client: Tally takes", ours / bare, "times as long", at_most=3)


def _start(running: ExitStack, telegram: Telegram, program: Sequence[str], in_production: bool) -> Site:
    if not in_production:
        site = running.enter_context(Site(program, **telegram.settings)).with_this_database()
        site.serve()
        return site
    database = running.enter_context(_services.PostgreSQL(waits_for_the_disk=True)).url
    broker = running.enter_context(_services.Redis()).url
    site = running.enter_context(Site(program, DATABASE_URL=database, REDIS_URL=broker, **telegram.settings))
    site.serve()
    for _ in range(_WORKERS):
        site.start("worker")
    return site


_expenses = (_PHRASES[number % len(_PHRASES)].format(1000 + 10 * number) for number in count())


def _round(telegram: Telegram, site: Site, scale: float) -> _Round:
    started = time.perf_counter()
    scripts = {chat: list(islice(_expenses, max(round(_EACH * scale), 1))) for chat in _CHATS}
    together = telegram.converse(site, scripts)
    per_second = len(together) / (time.perf_counter() - started)
    alone = telegram.converse(site, {_CHATS[0]: islice(_expenses, max(round(_ALONE * scale), 1))})
    for exchange in together + alone:
        if "Llevas" not in exchange.reply and not exchange.reply.startswith(tuple(each[:4] for each in _PHRASES)):
            raise AssertionError(f"This is neither an echo nor an entry's reply: {exchange.reply}")
    return _Round(per_second, [1000 * exchange.seconds for exchange in alone])
