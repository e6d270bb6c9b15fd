"""The month as a picture, made for a phone: one column, large type, and no meaning in colour alone."""

import io
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

MAX_BARS = 12  # with more, chats shrink the picture until it cannot be read

_WIDTH, _MARGIN = 1080, 64
_INNER = _WIDTH - 2 * _MARGIN
_TALLEST = 2600
_OVERSAMPLING = 2  # Pillow draws shapes with jagged edges
_PAGE, _SURFACE, _TEXT, _QUIET = "#f5f4ef", "#ffffff", "#1c2421", "#5a6561"
_TRACK, _ACCENT, _OVER, _WITHIN_OVER = "#dde5df", "#0b7a5c", "#b3261e", "#e39a94"


@dataclass(frozen=True)
class Bar:
    """Spending, and its budget if it has one. The numbers only give lengths, so any one unit will do."""

    label: str  # "Comida"
    amount: str  # "$120.000"
    spent: int
    budget: int | None = None
    note: str = ""  # "Te pasaste por $20.000 de $100.000"

    @property
    def is_over(self) -> bool:
        return self.budget is not None and self.spent > self.budget


@dataclass(frozen=True)
class MonthChart:
    title: str  # "Marzo de 2026"
    total: Bar
    categories: Sequence[Bar]  # in the order to draw, and at most MAX_BARS: see `fitted`
    footer: str = ""


def fitted(bars: Sequence[Bar], rest: Callable[[int, int], Bar]) -> list[Bar]:
    """Largest first, and few enough to draw. `rest(count, spent)` words one bar for those that do not fit.

    A category that is over its budget keeps its own bar, however small.
    """
    ranked = sorted(bars, key=lambda bar: (not bar.is_over, -bar.spent))
    room = MAX_BARS if len(bars) <= MAX_BARS else MAX_BARS - 1
    kept, others = sorted(ranked[:room], key=lambda bar: -bar.spent), ranked[room:]
    return [*kept, rest(len(others), sum(bar.spent for bar in others))] if others else kept


def draw_month(chart: MonthChart) -> bytes:
    """A PNG, 1080 pixels wide and as tall as its bars need."""
    if len(chart.categories) > MAX_BARS:
        raise ValueError(f"A chart has at most {MAX_BARS} bars, and this has {len(chart.categories)}.")
    canvas = _Canvas()
    y = _draw_total(canvas, chart) + 48
    # One scale for all, so that lengths compare. A budget far above all spending runs off the edge instead.
    most_spent = max((bar.spent for bar in chart.categories), default=0)
    scale = max([most_spent, *(min(bar.budget or 0, 2 * most_spent) for bar in chart.categories), 1])
    for bar in chart.categories:
        y = _draw_category(canvas, bar, y, scale) + 34
    if chart.footer:
        canvas.text(chart.footer, y + 36, 34, _QUIET)
        y += 56
    return canvas.png(y + 24 if chart.categories or chart.footer else y - 48)


def _draw_total(canvas: "_Canvas", chart: MonthChart) -> int:
    total = chart.total
    bottom = 340 + (72 if total.budget is not None else 0) + (56 if total.note else 0)
    canvas.box(0, 0, _WIDTH, bottom, _PAGE)
    canvas.text(chart.title, 104, 56, _TEXT, bold=True)
    canvas.text(total.label, 170, 40, _QUIET)
    canvas.text(total.amount, 288, 116, _OVER if total.is_over else _ACCENT, bold=True, least_size=56)
    if total.budget is not None:
        _draw_bar(canvas, total, 328, 40, max(total.spent, total.budget, 1))
    canvas.text(total.note, bottom - 46, 40, _OVER if total.is_over else _TEXT, least_size=32)
    return bottom


def _draw_category(canvas: "_Canvas", bar: Bar, y: int, scale: int) -> int:
    colour = _OVER if bar.is_over else _TEXT
    taken = canvas.text(bar.amount, y + 36, 42, colour, bold=True, room=_INNER // 2, least_size=30, at_right=True)
    canvas.text(bar.label, y + 36, 42, _TEXT, room=_INNER - taken - 32)
    _draw_bar(canvas, bar, y + 54, 26, scale)
    canvas.text(bar.note, y + 120, 34, _OVER if bar.is_over else _QUIET)
    return y + (124 if bar.note else 80)


def _draw_bar(canvas: "_Canvas", bar: Bar, y: int, height: int, scale: int) -> None:
    """The budget is a track that ends in a mark, and the spending fills it or runs past it."""

    def length(value: int) -> int:
        return max(min(value, scale) * _INNER // scale, 8) if value > 0 else 0

    spent, budget = length(bar.spent), length(bar.budget or 0)
    canvas.box(_MARGIN, y, budget, height, _TRACK, radius=8)
    canvas.box(_MARGIN, y, spent, height, _OVER if bar.is_over else _ACCENT, radius=8)
    if bar.is_over:
        canvas.box(_MARGIN, y, budget, height, _WITHIN_OVER, radius=8)
    if bar.budget is not None and bar.budget <= scale:
        canvas.box(_MARGIN + max(budget - 6, 0), y - 7, 6, height + 14, _TEXT, radius=3)


class _Canvas:
    def __init__(self) -> None:
        from PIL import Image, ImageDraw

        self._picture = Image.new("RGB", (_WIDTH * _OVERSAMPLING, _TALLEST * _OVERSAMPLING), _SURFACE)
        self._pen = ImageDraw.Draw(self._picture)

    def box(self, x: int, y: int, width: int, height: int, colour: str, radius: int = 0) -> None:
        if width > 0:
            corners = [each * _OVERSAMPLING for each in (x, y, x + width, y + height)]
            self._pen.rounded_rectangle(corners, min(radius, width // 2) * _OVERSAMPLING, colour)

    def text(
        self,
        text: str,
        baseline: int,
        size: int,
        colour: str,
        *,
        bold: bool = False,
        room: int = _INNER,
        least_size: int | None = None,
        at_right: bool = False,
    ) -> int:
        """Write one line at a margin, and give its width. If too long it shrinks to `least_size`, and then is cut."""
        text, room = _drawable(text), room * _OVERSAMPLING
        while size > (least_size or size) and _font(size, bold).getlength(text) > room:
            size -= 2
        font = _font(size, bold)
        while len(text) > 1 and font.getlength(text) > room:
            text = text[:-2].rstrip() + "…"
        x = _WIDTH - _MARGIN if at_right else _MARGIN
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
    font = _font(12, False)
    return (letter.isascii() and letter.isprintable()) or bytes(font.getmask(letter)) != bytes(
        font.getmask("\U0010ffff")
    )
