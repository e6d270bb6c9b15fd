"""Lays figures out as charts. Every position is a percentage, so that a chart fits any width with no script."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import accumulate
from typing import NamedTuple

from finance.periods import DAY, Period

_HEADROOM = 1.08


class Column(NamedTuple):
    """One day of a chart, which links to its entries."""

    day: date
    minor: int | None  # None for a day that has not come
    change_minor: int


class Mark(NamedTuple):
    x: str
    y: str
    minor: int


@dataclass(frozen=True)
class Lines:
    period: Period
    line: str  # the points of an SVG polyline
    area: str
    guide: str  # a second line, to compare with
    level: Mark | None  # a figure to rule across the chart
    dot: Mark
    columns: list[Column]


class _Scale:
    def __init__(self, values: Sequence[int], days: int) -> None:
        self._low, self._high, self._days = min(0, *values) * _HEADROOM, max(1, *values) * _HEADROOM, days

    def x(self, index: float) -> str:
        return f"{100 * index / self._days:.2f}"

    def y(self, minor: int) -> str:
        return f"{100 * (self._high - minor) / (self._high - self._low):.2f}"

    def points(self, pairs: Sequence[tuple[float, int]]) -> str:
        return " ".join(f"{self.x(index)},{self.y(minor)}" for index, minor in pairs)


def days_of(period: Period) -> list[date]:
    return [period.first + DAY * offset for offset in range((period.last - period.first).days + 1)]


def pace(period: Period, today: date, spent: Mapping[date, int], limit: int | None, before: Sequence[int]) -> Lines:
    """Spending so far, against an even pace up to the limit. With no limit, against the days of the period before."""
    days = days_of(period)
    so_far = list(accumulate(spent.get(day, 0) for day in days if day <= today))
    guide = (
        [(0, 0), (len(days), limit)] if limit is not None else list(enumerate([0, *accumulate(before[: len(days)])]))
    )
    scale = _Scale([*so_far, *(minor for _, minor in guide)], len(days))
    line = list(enumerate([0, *so_far]))
    totals = dict(zip(days, so_far, strict=False))
    return Lines(
        period,
        line=scale.points(line),
        area=scale.points([*line, (len(so_far), 0)]),
        guide=scale.points(guide) if guide[-1][1] else "",
        level=Mark("0", scale.y(guide[-1][1]), guide[-1][1]) if guide[-1][1] else None,
        dot=Mark(scale.x(len(so_far)), scale.y(so_far[-1]), so_far[-1]),
        columns=[Column(day, totals.get(day), spent.get(day, 0)) for day in days],
    )


def steps(opening: int, balances: Mapping[date, int], marked: date) -> Lines:
    """A balance that holds from one change to the next."""
    days, values = list(balances), list(balances.values())
    scale = _Scale(values, len(days))
    line = [(index + end, minor) for index, minor in enumerate(values) for end in (0, 1)]
    level = 0 if min(values) < 0 else max(values)
    changes = [after - before for before, after in zip([opening, *values], values, strict=False)]
    return Lines(
        Period(days[0], days[-1]),
        line=scale.points(line),
        area=scale.points([(0, 0), *line, (len(days), 0)]),
        guide="",
        level=Mark("0", scale.y(level), level),
        dot=Mark(scale.x(days.index(marked) + 0.5), scale.y(balances[marked]), balances[marked]),
        columns=[Column(*day) for day in zip(days, values, changes, strict=True)],
    )
