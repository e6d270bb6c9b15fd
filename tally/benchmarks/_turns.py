"""Timing a chat's turn in process."""

import time
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from accounts.models import User
from bot.channels import web
from bot.pipeline.converse import converse
from tally.benchmarks import Figure


def timed(user: User, text: str, tool: str) -> float:
    """Milliseconds of CPU, SQLite's included, from storing the message to reading its answer."""
    started = time.process_time()
    answer = converse(web.read_request(user, text))
    elapsed = 1000 * (time.process_time() - started)
    if answer.tools != [tool]:
        raise AssertionError(f"“{text}” ran {answer.tools}, and not {tool}.")
    return elapsed


def compared(what: str, timings: Mapping[int, Sequence[float]], of: str, at_most: float) -> Iterator[Figure]:
    """`timings` has two sizes, the smaller first."""
    was, now = medians = [median(each) for each in timings.values()]
    for size, milliseconds in zip(timings, medians, strict=True):
        yield Figure(f"{what}, {size:,} {of}", milliseconds, "ms of CPU")
    yield Figure(f"{what}: ten times the {of} take", now / was, "times as long", at_most)
