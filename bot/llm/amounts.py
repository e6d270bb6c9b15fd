"""The check on the amounts that a model would write: each must follow from what the user said, or a tool read."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import combinations
from typing import Any

from bot.language import find_figures
from finance.money import decimals

_IN_MAJOR_UNITS = ("amount", "cost", "share", "rate")
_LARGEST_COUNT = 120
_MOST_COMBINED = 12


def amounts_in(arguments: Mapping[str, Any], currency: str) -> Iterator[Decimal]:
    """Every amount of money in a call, in major units. One that is no number is left for validation to refuse."""
    currency = str(arguments.get("currency") or currency).upper()
    for name, value in arguments.items():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, Mapping):
                yield from amounts_in(item, currency)
            elif name in _IN_MAJOR_UNITS or name.endswith("_minor"):
                with suppress(ArithmeticError):
                    if (amount := Decimal(str(item)).copy_abs()).is_finite():
                        yield amount.scaleb(-decimals(currency)) if name.endswith("_minor") else amount


def derivable(texts: Sequence[str], locale: str, known: Collection[Decimal] = ()) -> set[Decimal]:
    """The figures of these texts, and what a count, a tip, a split or a sum makes of them."""
    stated = [figure.value for text in texts for figure in find_figures(text, locale)]
    near = stated[:_MOST_COMBINED]
    found = {Decimal(0), *known, *stated, sum(near, Decimal(0)), *(each / 2 for each in near)}
    for small, large in map(sorted, combinations(near, 2)):
        found |= {small + large, large - small}
        for count, price in ((small, large), (large, small)):
            if 0 < count <= _LARGEST_COUNT and count == int(count):
                found |= {price * count, price * (1 + count / 100), *_shares(price, count)}
    return found


def times_stated(amount: Decimal, text: str, locale: str) -> tuple[int, int]:
    """How often a message states an amount, and the largest count beside it, as in "two coffees at 3 each"."""
    values = [figure.value for figure in find_figures(text, locale)]
    counts = [int(value) for value in values if value != amount and value <= _MOST_COMBINED and value == int(value)]
    return max(1, values.count(amount)), max([1, *counts])


def _shares(total: Decimal, count: Decimal) -> list[Decimal]:
    return [round(total / count, places) for places in (0, 2)] if total < 10**15 else []
