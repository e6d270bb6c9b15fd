"""What the charts are drawn on. Pillow loads with the first one."""

import io
import unicodedata
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

WIDTH, MARGIN = 1080, 64
INNER = WIDTH - 2 * MARGIN
PAGE, TEXT, QUIET, TRACK, ACCENT, RED = "#f5f4ef", "#1c2421", "#5a6561", "#dde5df", "#0b7a5c", "#b3261e"
SURFACE = "#ffffff"

_OVERSAMPLING = 2  # Pillow draws shapes with jagged edges


class Canvas:
    def __init__(self, tallest: int) -> None:
        from PIL import Image, ImageDraw

        self._picture = Image.new("RGB", (WIDTH * _OVERSAMPLING, tallest * _OVERSAMPLING), SURFACE)
        self._pen = ImageDraw.Draw(self._picture)

    def box(self, x: int, y: int, width: int, height: int, colour: str, radius: int = 0) -> None:
        if width > 0:
            corners = [each * _OVERSAMPLING for each in (x, y, x + width, y + height)]
            self._pen.rounded_rectangle(corners, min(radius, width // 2) * _OVERSAMPLING, colour)

    def line(self, points: Sequence[tuple[float, float]], colour: str, width: int) -> None:
        scaled = [(x * _OVERSAMPLING, y * _OVERSAMPLING) for x, y in points]
        self._pen.line(scaled, colour, width * _OVERSAMPLING, "curve")

    def text(
        self,
        text: str,
        baseline: int,
        size: int,
        colour: str,
        *,
        bold: bool = False,
        room: int = INNER,
        least_size: int | None = None,
        at_right: bool = False,
        indent: int = 0,
    ) -> int:
        """Write one line at a margin, and give its width. If too long it shrinks to `least_size`, and then is cut."""
        text, room = _drawable(text), room * _OVERSAMPLING
        while size > (least_size or size) and _font(size, bold).getlength(text) > room:
            size -= 2
        font = _font(size, bold)
        while len(text) > 1 and font.getlength(text) > room:
            text = text[:-2].rstrip() + "…"
        x = WIDTH - MARGIN - indent if at_right else MARGIN + indent
        self._pen.text((x * _OVERSAMPLING, baseline * _OVERSAMPLING), text, colour, font, "rs" if at_right else "ls")
        return int(font.getlength(text)) // _OVERSAMPLING

    def png(self, height: int) -> bytes:
        drawn = (0, 0, self._picture.width, height * _OVERSAMPLING)
        self._picture.reduce(_OVERSAMPLING, drawn).save(png := io.BytesIO(), "PNG")
        return png.getvalue()


@cache
def _font(size: int, bold: bool) -> "FreeTypeFont":
    from PIL import ImageFont

    file = resources.files("font_source_sans_pro") / "files" / f"SourceSansPro-{'Semibold' if bold else 'Regular'}.ttf"
    # The basic layout needs no system library, so every machine draws the same picture.
    return ImageFont.truetype(str(file), size * _OVERSAMPLING, layout_engine=ImageFont.Layout.BASIC)


def _drawable(text: str) -> str:
    """On one line, and without what the font would draw as an empty box, such as an emoji."""
    letters = " ".join(unicodedata.normalize("NFC", text[:200]).split())
    kept = " ".join("".join(each for each in letters if each == " " or _has_glyph(each)).split())
    return kept or ("?" if letters else "")


def _has_glyph(letter: str) -> bool:
    if letter.isascii() and letter.isprintable():
        return True
    font = _font(12, False)
    empty_box = bytes(font.getmask("\U0010ffff"))
    return bytes(font.getmask(letter)) != empty_box
