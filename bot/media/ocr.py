"""A picture's lines of text, by RapidOCR. Its models come with it, so it needs no network."""

import math
import threading
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from bot.media.errors import NoEngine
from bot.media.rows import Box, lines_of

if TYPE_CHECKING:
    from PIL.Image import Image

_LEAST_SCORE = 0.5
_UPRIGHT_SCORE = 0.85  # text that is the right way up averages more
_MOST_OBLONG = 4

_one_at_a_time = threading.Lock()


def is_installed() -> bool:
    return all(find_spec(name) for name in ("rapidocr", "onnxruntime"))


def load() -> None:
    with _one_at_a_time:
        _engine()


def read_lines(picture: "Image") -> list[str]:
    """The picture may be skewed, on its side or upside down."""
    with _one_at_a_time:
        found = _recognise(picture := _padded(picture))
        if sum(box.height - box.width for box, _ in found) > 0:
            found = _recognise(picture := picture.rotate(90, expand=True))
        if found and _mean_score(found) < _UPRIGHT_SCORE:
            found = max(found, _recognise(picture.rotate(180)), key=_mean_score)
    return lines_of([box for box, score in found if score >= _LEAST_SCORE])


@cache
def _engine() -> Any:
    if not is_installed():
        raise NoEngine("ocr")
    try:
        from rapidocr import RapidOCR

        # Its own check for upside-down text goes line by line, and would leave the lines in reverse order.
        return RapidOCR(params={"Global.log_level": "error", "Global.use_cls": False, "Global.text_score": 0.0})
    except (ImportError, OSError) as error:
        raise NoEngine("ocr", f"RapidOCR could not be loaded: {error}") from error


def _padded(picture: "Image") -> "Image":
    """The engine enlarges a picture until its shorter side is long enough, which would make a strip enormous."""
    from PIL import Image

    least = max(*picture.size, 128) // _MOST_OBLONG
    paper = Image.new("RGB", (max(picture.width, least), max(picture.height, least)), "white")
    paper.paste(picture)
    return paper


def _recognise(picture: "Image") -> list[tuple[Box, float]]:
    result = _engine()(picture)
    if not getattr(result, "txts", None):
        return []
    pieces = zip(result.txts, result.boxes.tolist(), result.scores, strict=True)
    return [(_box(text, corners), score) for text, corners, score in pieces]


def _box(text: str, corners: Sequence[Sequence[float]]) -> Box:
    """The corners run clockwise from the top left."""
    first, second, _, last = corners
    x, y = (sum(axis) / 4 for axis in zip(*corners, strict=True))
    angle = math.atan2(second[1] - first[1], second[0] - first[0])
    return Box(text, x, y, math.dist(first, second), math.dist(first, last), angle)


def _mean_score(found: Sequence[tuple[Box, float]]) -> float:
    return sum(box.width * score for box, score in found) / (sum(box.width for box, _ in found) or 1)
