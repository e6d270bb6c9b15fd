"""Scattered pieces of text to lines, so that a label meets the amount at the far side of the paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median


@dataclass(frozen=True)
class Box:
    """A piece of text, by its centre. `y` grows downwards, and `angle` is its slope in radians."""

    text: str
    x: float
    y: float
    width: float
    height: float
    angle: float = 0


_NEIGHBOURS = 7


def lines_of(boxes: Sequence[Box]) -> list[str]:
    """Top to bottom, each line left to right."""
    if not boxes:
        return []
    # Only a long box shows its slope.
    guides = [box for box in boxes if box.width > 4 * box.height] or list(boxes)
    skew = _slope(guides)
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: _depth(box, skew)):
        # Paper curls and cameras tilt, so each part of the page has a slope of its own.
        slope = _slope(sorted(guides, key=lambda guide: abs(_depth(guide, skew) - _depth(box, skew)))[:_NEIGHBOURS])
        gaps = [(_gap(box, row, slope), index) for index, row in enumerate(rows[-3:], max(len(rows) - 3, 0))]
        gap, nearest = min(gaps, default=(math.inf, 0))
        if gap < 0.55:
            rows[nearest].append(box)
        else:
            rows.append([box])
    return [" ".join(box.text.strip() for box in sorted(row, key=lambda box: _along(box, skew))) for row in rows]


def _slope(boxes: Sequence[Box]) -> float:
    return median(box.angle for box in boxes)


def _depth(box: Box, angle: float) -> float:
    return box.y * math.cos(angle) - box.x * math.sin(angle)


def _along(box: Box, angle: float) -> float:
    return box.x * math.cos(angle) + box.y * math.sin(angle)


def _gap(box: Box, row: Sequence[Box], angle: float) -> float:
    """How far the box is from the row, in heights of text. One that lies under a box of the row is not in it."""
    for other in row:
        overlap = (box.width + other.width) / 2 - abs(_along(box, angle) - _along(other, angle))
        if overlap > max(box.height, min(box.width, other.width) / 2):
            return math.inf
    height = fmean(each.height for each in [box, *row]) or 1
    return abs(_depth(box, angle) - fmean(_depth(each, angle) for each in row)) / height
