"""A message's tone, from lists of words."""

import re
import tomllib
from enum import StrEnum
from functools import cache
from importlib import resources

from accounts.text import folded

_WORD_OR_SYMBOL = re.compile(r"\w+|[^\w\x00-\x7f]")
_DRAWN_OUT = re.compile(r"([a-z])\1{2,}")
_EXASPERATED = re.compile(r"\?!|!\?|\?{3}")


class Tone(StrEnum):
    """In the order in which they win: "thanks for nothing, idiot" is angry."""

    ANGRY = "angry"
    NEGATIVE = "negative"
    POSITIVE = "positive"


def tone_of(text: str) -> Tone | None:
    words = _spaced(text)
    found = (tone for tone in Tone if any(phrase in words for phrase in _phrases()[tone]))
    return next(found, Tone.NEGATIVE if _EXASPERATED.search(text) else None)


def _spaced(text: str) -> str:
    words = _WORD_OR_SYMBOL.findall(_DRAWN_OUT.sub(r"\1", folded(text)))
    return f" {' '.join(words)} "


@cache
def _phrases() -> dict[str, list[str]]:
    lists = tomllib.loads((resources.files("inbox") / "tone.toml").read_text("utf-8"))
    return {tone: list(map(_spaced, phrases)) for tone, phrases in lists.items()}
