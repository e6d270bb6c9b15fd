"""When debts end, and what they cost on the way. Pure arithmetic, a month at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from finance.money import round_minor

Strategy = Literal["highest_rate", "smallest_first"]

_LONGEST_MONTHS = 1200
_HOPELESS = 10**20  # a balance that interest has carried this far is not coming back


@dataclass(frozen=True)
class Owed:
    id: int
    name: str
    balance_minor: int
    minimum_minor: int
    yearly_percent: Decimal
    do_not_accelerate: bool = False


@dataclass
class Course:
    """One debt's way through the plan."""

    debt: Owed
    balance_minor: int
    payments: list[int]
    interest: list[int]

    @property
    def months(self) -> int | None:
        """None when these payments never clear it."""
        return None if self.balance_minor else len(self.payments)


def plan(debts: Sequence[Owed], strategy: Strategy, extra_minor: int = 0) -> list[Course]:
    """Each month the same sum is paid: every minimum, and then the rest to the first debt in the strategy's order.

    Interest is a twelfth of the yearly rate on the balance before the payment. The courses are in that order.
    """
    ordered = sorted(debts, key=lambda debt: _rank(debt, strategy))
    courses = [Course(debt, debt.balance_minor, [], []) for debt in ordered]
    monthly = extra_minor + sum(debt.minimum_minor for debt in debts)
    for _ in range(_LONGEST_MONTHS):
        if not (unpaid := [course for course in courses if 0 < course.balance_minor < _HOPELESS]):
            break
        _pay_month(unpaid, monthly)
    return courses


def _pay_month(unpaid: Sequence[Course], available: int) -> None:
    for course in unpaid:
        interest = round_minor(course.balance_minor * course.debt.yearly_percent / 1200)
        payment = min(course.debt.minimum_minor, course.balance_minor + interest)
        course.interest.append(interest)
        course.payments.append(payment)
        course.balance_minor += interest - payment
        available -= payment
    for course in unpaid:
        more = 0 if course.debt.do_not_accelerate else min(available, course.balance_minor)
        course.payments[-1] += more
        course.balance_minor -= more
        available -= more


def _rank(debt: Owed, strategy: Strategy) -> tuple[bool, Decimal, Decimal]:
    rate, size = -debt.yearly_percent, Decimal(debt.balance_minor)
    return (debt.do_not_accelerate, rate, size) if strategy == "highest_rate" else (debt.do_not_accelerate, size, rate)
