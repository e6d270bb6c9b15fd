"""Find numbers: digits with any separators, number words, and scales such as "mil", "lucas" and "grand"."""

import re
from decimal import Decimal
from fractions import Fraction

from bot.language.pieces import Form, Number, Piece, Row
from bot.language.tokens import Shape
from bot.language.words.cues import Cue

_WELL_GROUPED = re.compile(r"\d{1,3}([.,])(?:\d{2,3}\1)*\d{3}|\d+")
_MOST_DIGITS = 24  # Decimal's arithmetic is exact to 28
_MOST_PARTS = 8
_THOUSAND = 1000
_MILLION = 1_000_000


def find_numbers(row: Row, decimal_mark: str) -> Row:
    return row.rewrite(lambda row, index: _number(row, index, decimal_mark))


def names_currency(piece: Piece) -> bool:
    return piece.meaning.currency is not None or piece.has(Cue.MONEY, Cue.PESOS)


def is_currency_word(piece: Piece) -> bool:
    """A word follows its number, whereas a symbol may belong to the next."""
    return names_currency(piece) and piece.shape is Shape.LETTERS


def is_multiple(value: Decimal, step: int) -> bool:
    """Decimal's own remainder raises for a number of more than 28 digits."""
    return Fraction(value) % step == 0


def _number(row: Row, start: int, decimal_mark: str) -> Number | None:
    value, index = _leading_part(row, start, decimal_mark)
    if value is None:
        return None
    if row.at(index).has(Cue.AND_A_HALF):
        value, index = value + Decimal("0.5"), index + 1

    is_metres = row.at(index).text == "m" and not row[index - 1].touches(row[index])
    if row.at(index).meaning.scale and not is_metres:
        value, index = _scaled(row, index, value)
        form = Form.MONEY
    elif row[start].shape is Shape.DIGITS:
        form = Form.PLAIN if row[start].text.isdecimal() else Form.FORMATTED
    else:
        form = Form.SPELLED
    return Number(start=row[start].start, end=row[index - 1].end, value=value, form=form)


def _leading_part(row: Row, index: int, decimal_mark: str) -> tuple[Decimal | None, int]:
    """The number that comes before any scale, and the index after it."""
    piece, following = row[index], row.at(index + 1)
    if piece.shape is Shape.DIGITS:
        is_in_uf = "CLF" in (row.at(index - 1).meaning.currency, following.meaning.currency)
        takes_fractions = following.meaning.scale or is_in_uf
        return _digits(piece.text, decimal_mark if takes_fractions else None), index + 1
    if piece.meaning.scale and (piece.has(Cue.STANDS_ALONE) or following.has(Cue.AND_A_HALF)):
        follows_unread_digits = row.at(index - 1).shape is Shape.DIGITS  # "1,2,3 mil" is not a thousand
        return None if follows_unread_digits else Decimal(1), index
    if piece.has(Cue.NEEDS_SCALE):
        return piece.meaning.number if _is_unit(row, index + 1) else None, index + 1
    return _spelled(row, index)


def _digits(text: str, decimal_mark: str | None) -> Decimal | None:
    """Read separators by the digits after them: three make a group, unless they follow `decimal_mark`."""
    text = re.sub(r"[^\d.,]", "", text)
    if len(text) > _MOST_DIGITS or re.match(r"0\d{3}", text):
        return None
    last = max(text.rfind("."), text.rfind(","))
    if last < 0:
        return Decimal(text)
    whole, mark, fraction = text[:last] or "0", text[last], text[last + 1 :]
    is_grouped = _WELL_GROUPED.fullmatch(text) and not whole.startswith("0")
    if is_grouped and (mark != decimal_mark or mark in whole):
        return Decimal(text.replace(mark, ""))
    if not _WELL_GROUPED.fullmatch(whole):
        return None
    return Decimal(f"{re.sub('[.,]', '', whole)}.{fraction}")


def _spelled(row: Row, index: int) -> tuple[Decimal | None, int]:
    """Add up number words while each fills the zeros of the last: "ciento treinta y cinco", "forty-two"."""
    total = row.at(index).meaning.number
    if total is None:
        return None, index
    while True:
        is_joined = row.at(index + 1).has(Cue.AND) or row.at(index + 1).text == "-"
        following = index + 2 if is_joined else index + 1
        part = row.at(following).meaning.number
        if part is None or part < 1 or total < 20 or total % (10 if part < 10 else 100) or part >= 100:
            return total, index + 1
        if row[following].has(Cue.NEEDS_SCALE) and row.at(following + 1).is_noun and not _is_unit(row, following + 1):
            return total, index + 1  # "veinte y un café"
        total, index = total + part, following


def _is_unit(row: Row, index: int) -> bool:
    return row.at(index).meaning.scale is not None or is_currency_word(row.at(index))


def _scaled(row: Row, index: int, count: Decimal) -> tuple[Decimal, int]:
    """Apply the scale at `index` and those after it: "dos mil quinientos", "palo y medio", "3 hundred thousand"."""
    total, part, largest, scale = Decimal(0), count, 0, 1
    for _ in range(_MOST_PARTS):
        if (next_scale := row.at(index).meaning.scale) is None:
            break
        scale, index = next_scale, index + 1
        if scale > largest:
            total, part, largest = (total + part) * scale, Decimal(0), scale
        elif scale < _THOUSAND and row.at(index).meaning.scale:
            part *= scale  # "a million two hundred thousand"
            continue
        else:
            total, part = total + part * scale, Decimal(0)
        if row.at(index).has(Cue.AND_A_HALF):
            return total + Decimal(scale) / 2, index + 1
        part, index = _remainder(row, index, scale)
    return total + (_after_a_million(part) if scale == _MILLION else part), index


def _after_a_million(part: Decimal) -> Decimal:
    """Both "un palo doscientos" and "un palo dos" leave their thousands unsaid."""
    if part < 10:
        return part * 100 * _THOUSAND
    return part * _THOUSAND if part % 10 == 0 else part


def _remainder(row: Row, index: int, scale: int) -> tuple[Decimal, int]:
    """The smaller number that goes on from a scale, or zero."""
    start = index + 1 if row.at(index).text == "and" else index
    piece = row.at(start)
    if piece.shape is Shape.DIGITS:
        if not piece.text.isdecimal() or len(piece.text) > 3:
            return Decimal(0), index
        next_scale = row.at(start + 1).meaning.scale
        is_hundreds = len(piece.text) == 3 and scale >= _THOUSAND and start == index  # "2 mil 500"
        is_tens = start > index and scale == 100 and len(piece.text) < 3  # "5 hundred and 40"
        goes_on = next_scale < scale if next_scale else is_hundreds or is_tens
        return (Decimal(piece.text), start + 1) if goes_on else (Decimal(0), index)
    value, end = _spelled(row, start)
    if value is None or value >= scale or (piece.has(Cue.NEEDS_SCALE) and piece.has(Cue.ARTICLE)):
        return Decimal(0), index
    counts_things = value < 10 and row.at(end).is_noun and not _is_unit(row, end)  # "5 lucas dos cafés"
    return (Decimal(0), index) if counts_things else (value, end)
