"""A running balance, as evidence of how the amounts are meant and as a check on them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

Balances = Sequence[Decimal | None]


class Fit(NamedTuple):
    agreed: int
    broken: list[int]  # the indexes at which the balance does not follow

    @property
    def holds(self) -> bool:
        return self.agreed > len(self.broken)


def fit(amounts: Sequence[Decimal], balances: Balances) -> Fit:
    """How well each balance follows from the one before, with the oldest row first or last."""
    return max((_fit(amounts, balances, order) for order in _orders(len(amounts))), key=lambda each: each.agreed)


def signs(sizes: Sequence[Decimal], balances: Balances, opening: Decimal | None) -> list[int]:
    """For amounts with no sign: 1 where the balance rose by it, -1 where it fell, and 0 where it does not tell."""
    found = [dict(_signs(sizes, balances, order, opening)) for order in _orders(len(sizes))]
    best = max(found, key=len)
    return [best.get(index, 0) for index in range(len(sizes))]


def _orders(count: int) -> tuple[range, range]:
    return range(count), range(count - 1, -1, -1)


def _fit(amounts: Sequence[Decimal], balances: Balances, order: range) -> Fit:
    agreed, broken, running = 0, [], None
    for index in order:
        stated = balances[index]
        running = None if running is None else running + amounts[index]
        if stated is not None:
            if running == stated:
                agreed += 1
            elif running is not None:
                broken.append(index)
            running = stated
    return Fit(agreed, broken)


def _signs(
    sizes: Sequence[Decimal], balances: Balances, order: range, before: Decimal | None
) -> Iterator[tuple[int, int]]:
    since: list[int] = []  # some banks give a balance only on each day's last row
    for index in order:
        since.append(index)
        if (stated := balances[index]) is None:
            continue
        if before is not None and len(since) <= 8:
            ways: list[tuple[list[int], Decimal]] = [([], before)]
            for each in since:
                ways = [([*taken, sign], total + sign * sizes[each]) for taken, total in ways for sign in (1, -1)]
            if len(fitting := [taken for taken, total in ways if total == stated]) == 1:
                yield from zip(since, fitting[0], strict=True)
        before, since = stated, []
