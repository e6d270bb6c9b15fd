from collections.abc import Iterable
from enum import IntFlag


class Sign(IntFlag):
    """The automatic tags. A graver one has a higher bit, so sorting a set of them as a number puts the worst first."""

    MARKED_BAD = 1  # by staff, who have therefore seen it
    UNFILED = 2
    ANGRY = 4
    REPEATED = 8
    NOT_UNDERSTOOD = 16
    CORRECTED = 32
    THUMBS_DOWN = 64
    ERROR = 128


BY_TAG = {name.lower().replace("_", "-"): sign for name, sign in reversed(list(Sign.__members__.items()))}


def as_tags(signs: int) -> list[str]:
    """Gravest first."""
    return [tag for tag, sign in BY_TAG.items() if signs & sign]


def from_tags(tags: Iterable[str]) -> int:
    return sum(BY_TAG.get(tag, 0) for tag in set(tags))
