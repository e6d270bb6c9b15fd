"""An invented bank account, for the benchmarks that import its statement."""

import random
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import accumulate
from typing import NamedTuple

from finance.money import Money

_SHOPS = ("GROCER", "DINER", "FUEL", "PHARMACY", "BOOKS", "HARDWARE", "COFFEE", "TRANSIT")
_SYLLABLES = ("BA", "KO", "MI", "RU", "TE", "LO", "NA", "VI", "SU", "PE")


class Movement(NamedTuple):
    date: date
    text: str
    cents: int  # money in is positive


def invent(count: int) -> list[Movement]:
    """Three years, with thousands of merchants, and a reference that makes each text unique."""
    chance, movements = random.Random(count), []
    for index in range(count):
        day = date(2022, 1, 13) + timedelta(days=index * 1095 // count)
        cents = 100 + index * 7919 % 9900  # no two alike for 9,900 rows, so that a row can match only one entry
        reference = chance.randrange(10**8, 10**9)
        if index % 50 == 0:
            movements.append(Movement(day, f"PAYROLL {reference}", 250_000 + cents))
        else:
            shop = f"{''.join(chance.choices(_SYLLABLES, k=3))} {chance.choice(_SHOPS)}"
            movements.append(Movement(day, f"POS PURCHASE {shop} {reference}", -cents))
    return movements


def as_csv(movements: Sequence[Movement]) -> bytes:
    lines = ["Date,Description,Amount,Balance"]
    for each, balance in zip(movements, accumulate(each.cents for each in movements), strict=True):
        lines.append(f"{each.date:%m/%d/%Y},{each.text},{Money(each.cents, 'USD').major},{Money(balance, 'USD').major}")
    return "\n".join(lines).encode()
