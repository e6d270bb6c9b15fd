"""A chat entry and a month's summary, in a book with ten times as many entries over the same ten years."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import count

from accounts.models import User
from finance import books
from tally.benchmarks import Figure, _books, _database, _turns

_ROUNDS = 10
_TRIES = 6  # in each round
_MESSAGES = {
    "A chat entry": ("gasté {} en el super", "register_transaction"),
    "A month's summary": ("resumen del mes", "get_month_summary"),
}


def measure(scale: float) -> Iterator[Figure]:
    user = User.objects.create(email="sample@example.com", locale="es-CL", currency="CLP", timezone="UTC")
    books.book_of(user)
    fill, amounts = partial(_books.fill, user=str(user.pk)), count(1000)
    timings: dict[str, dict[int, list[float]]] = {what: defaultdict(list) for what in _MESSAGES}
    for size in _database.in_turns(fill, round(10_000 * scale), round(100_000 * scale), rounds=_ROUNDS):
        for what, (text, tool) in [*_MESSAGES.items()] * _TRIES:
            timings[what][size].append(_turns.timed(user, text.format(next(amounts)), tool))
    for what, by_size in timings.items():
        yield from _turns.compared(what, by_size, "entries", at_most=1.5)
