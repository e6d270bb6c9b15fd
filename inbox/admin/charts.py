"""Where a chart's bars go. The template draws them, in the page's own colours."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

_MOST_LABELS = 6
_GAP = 0.22  # of a column's width


@dataclass(frozen=True)
class Bar:
    """In percent of the plot."""

    x: float
    y: float
    width: float
    height: float
    colour: str


@dataclass(frozen=True)
class Column:
    x: float
    width: float
    label: str  # empty where the axis has no room for it
    tip: str
    bars: Sequence[Bar]

    @property
    def middle(self) -> float:
        return self.x + self.width / 2


@dataclass(frozen=True)
class Chart:
    title: str
    legend: Mapping[str, str]  # each series' name and colour
    columns: Sequence[Column]
    ticks: Sequence[str]  # from the top down
    is_empty: bool


def stacked(
    title: str,
    labels: Sequence[str],
    series: Mapping[str, tuple[str, Sequence[float]]],
    written: Callable[[float], str] = "{:,.0f}".format,
    least: float = 2,
) -> Chart:
    """`series` maps a name to its colour and its value in each column. The axis reaches at least `least`."""
    totals = [sum(values) for values in zip(*(values for _, values in series.values()), strict=True)]
    top, width = _round_up(max(*totals, least)), 100 / len(labels)
    every = math.ceil(len(labels) / _MOST_LABELS)
    columns = []
    for number, label in enumerate(labels):
        x, y, bars = number * width, 100.0, []
        for colour, values in series.values():
            if height := 100 * values[number] / top:
                bars.append(Bar(x + width * _GAP / 2, y := y - height, width * (1 - _GAP), height, colour))
        tip = f"{label}: " + ", ".join(f"{written(values[number])} {name}" for name, (_, values) in series.items())
        is_labelled = every == 1 or (number % every == every // 2 and number < len(labels) - 1)
        columns.append(Column(x, width, label if is_labelled else "", tip, bars))
    legend = {name: colour for name, (colour, _) in series.items()} if len(series) > 1 else {}
    return Chart(title, legend, columns, [written(top), written(top / 2), written(0)], not any(totals))


def _round_up(value: float) -> float:
    """To a figure whose half is round too."""
    unit = 10.0 ** math.floor(math.log10(value))
    return next(step * unit for step in (1, 2, 4, 6, 8, 10) if step * unit >= value)
