"""The memory of `tally serve`, on SQLite, while 16 people at a time write to it on Telegram in three locales."""

import subprocess
from collections.abc import Iterator
from itertools import cycle, islice

from accounts.regions import REGIONS
from tally.benchmarks import Figure
from tally.benchmarks._site import Site
from tally.benchmarks._telegram import Telegram

_PEOPLE, _AT_ONCE = 96, 16
_SPANISH = (
    "gasté {} en el super",
    "no, eran {}",
    "pagué la luz",
    "{}",
    "cuánto llevo este mes",
    "uber {} y almuerzo {}",
    "deshacer",
    "presupuesto de comida {}",
    "me pagaron {}",
    "resumen del mes",
)
_ENGLISH = (
    "spent {} on groceries",
    "no, it was {}",
    "paid the electricity bill",
    "{}",
    "how much have I spent this month",
    "uber {} and lunch {}",
    "undo",
    "food budget {}",
    "got paid {}",
    "monthly summary",
)


def measure(scale: float) -> Iterator[Figure]:
    people = dict(zip(range(1, max(round(_PEOPLE * scale), _AT_ONCE) + 1), cycle(REGIONS), strict=False))
    with Telegram() as telegram, Site(**telegram.settings) as site:
        server = site.serve()
        yield Figure("After a first start", _resident(server.pid), "MB")
        for chat, locale in people.items():
            telegram.link(site, chat, locale)
        queue, turns, sizes = cycle(people), 0, []
        for goal in (5000, 10_000):
            while turns < goal * scale or not turns:
                scripts = {chat: _script(people[chat], turns) for chat in islice(queue, _AT_ONCE)}
                turns += len(telegram.converse(site, scripts))
            sizes.append(_resident(server.pid))
            yield Figure(f"After {turns:,} turns", sizes[-1], "MB", at_most=150)
    yield Figure("Growth over the second half", sizes[1] - sizes[0], "MB", at_most=2)


def _script(locale: str, seed: int) -> list[str]:
    texts = _SPANISH if locale.startswith("es") else _ENGLISH
    return [text.replace("{}", str(1000 + seed + number)) for number, text in enumerate(texts)]


def _resident(pid: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) / 1024
