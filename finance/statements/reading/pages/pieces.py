"""Runs of words, each with its place across a page."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.cells.text import tidy
from finance.statements.reading.types import MAX_COLUMNS

MONEY_SHAPE = re.compile(r"\d[.,]\d{2,3}(?!\d)|[$€£]")

_SIGN = re.compile(r"[-+−$€£]{1,2}|R\$|US\$|CR|DR|[CDHS]")
_GLUED_DATE = re.compile(r"^\d\d([-/.])(?:\d\d|[A-Za-z]{3})\1(?:\d{4}|\d\d)(?=[^\W\d_]{2})")


class Piece(NamedTuple):
    """Words with no wide gap between them."""

    left: float
    right: float
    text: str


Placed = list[Piece]  # one line; an empty one is a gap


def of_text(text: str) -> list[Placed]:
    runs = (re.finditer(r"\S+(?: \S+)*", line.expandtabs()) for line in text.split("\n"))
    return [[Piece(run.start(), run.end(), run[0]) for run in line] for line in runs]


def tidied(row: Placed) -> Placed:
    """With each date, amount and text a piece of its own."""
    return _separated(_with_signs([each._replace(text=tidy(each.text)) for each in row[:MAX_COLUMNS]]))


def cut(piece: Piece, at: int) -> Placed:
    if at >= len(piece.text):
        return [piece]
    each = (piece.right - piece.left) / len(piece.text)
    return [
        Piece(piece.left, piece.left + each * at, piece.text[:at]),
        Piece(piece.left + each * (at + 1), piece.right, piece.text[at + 1 :]),
    ]


def spans_of(pieces: Iterable[Piece]) -> Placed:
    """The stretches that the pieces cover between them."""
    spans: Placed = []
    for piece in sorted(pieces):
        if spans and piece.left <= spans[-1].right:
            spans[-1] = spans[-1]._replace(right=max(spans[-1].right, piece.right))
        else:
            spans.append(piece)
    return spans


def overlap(piece: Piece, column: Piece) -> float:
    """Negative when they are apart."""
    return min(piece.right, column.right) - max(piece.left, column.left)


def figures_in(rows: list[Placed]) -> Placed:
    """The numbers on the lines that have a date."""
    dated = (row for row in rows if any(dates.parse(piece.text, expected=True) for piece in row))
    return [piece for row in dated for piece in row if amounts.parse(piece.text) and not dates.parse(piece.text)]


def closing_amounts(row: Placed) -> Placed:
    count = next(
        (count for count, piece in enumerate(reversed(row[1:])) if not amounts.parse(piece.text)), len(row) - 1
    )
    return row[len(row) - count :]


def _with_signs(row: Placed) -> Placed:
    """Joins a sign that is set apart to its amount."""
    joined: Placed = []
    for piece in filter(lambda each: each.text, row):
        last = joined[-1] if joined else None
        if last and amounts.parse(both := f"{last.text} {piece.text}"):
            is_near = piece.left - last.right < 3 * (last.right - last.left) / len(last.text) + 1
            is_prefix = _SIGN.fullmatch(last.text) and not last.text.isalpha() and (is_near or last.text not in "-+−")
            if is_prefix or (_SIGN.fullmatch(piece.text) and is_near and piece.text != "$"):
                joined[-1] = Piece(
                    piece.left if is_prefix else last.left, piece.right if is_prefix else last.right, both
                )
                continue
        joined.append(piece)
    return joined


def _separated(row: Placed) -> Placed:
    """Parts the dates that open a line, and the amounts that close it, from a description that touches them."""
    row, at = list(row), 0
    if row:
        row[0] = row[0]._replace(text=_GLUED_DATE.sub(r"\g<0> ", row[0].text))
    while at < min(len(row), 2) and (length := _opening_date(row[at].text)):
        row[at : at + 1] = cut(row[at], length)
        at += 1
    end = len(row) - 1
    while at and end >= at and len(row) - end <= 4:
        if (start := _closing_amount(row[end].text)) is None:
            break
        row[end : end + 1] = cut(row[end], start - 1) if start else [row[end]]
        end -= not start
    return row


def _opening_date(text: str) -> int:
    """The length of the date that the text starts with."""
    for word in list(re.finditer(r"\S+", text[:40]))[4::-1]:
        start = text[: word.end()]
        if start == text:
            may_end_a_date = True
        elif word[0].isdecimal():  # in "14 MAR 76 STATION", 76 is no year
            may_end_a_date = len(word[0]) == 4 or start.count(" ") == 1 or 15 <= int(word[0][:4]) <= 39
        else:
            may_end_a_date = word[0][-1].isdigit() or bool(dates.month_named("".join(words.split(word[0])[-1:])))
        if may_end_a_date and dates.parse(start) and not re.search(r"\d:\d\d\S* \w{3}", start):
            return len(start)
    return 0


def _closing_amount(text: str) -> int | None:
    if amounts.parse(text):
        return 0
    for word in list(re.finditer(r"\S+", text))[-3:]:
        rest = text[word.start() :]
        if (
            word.start()
            and MONEY_SHAPE.search(rest)
            and not re.match(r"\d{1,3} \d|- |[A-Za-z]+ ", rest)
            and amounts.parse(rest)
        ):
            return word.start()
    return None
