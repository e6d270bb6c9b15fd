"""Turn a price for each into the total: "3 at 4.50 each", "2 x 3500", "6 cuotas de 45 lucas"."""

from dataclasses import replace
from decimal import Decimal

from bot.language.pieces import Amount, Number, Piece, Row
from bot.language.tokens import Shape
from bot.language.words.cues import Cue

DOZEN = 12
LARGEST_COUNT = 50


def multiply(row: Row) -> Row:
    pieces = list(row)
    count: Decimal | None = None
    for index, piece in enumerate(row):
        if isinstance(piece, Number) and not row.at(index - 1).has(Cue.LABEL, Cue.NUMBERED, Cue.AMONG, Cue.HEADS):
            is_size = count is not None and row.at(index - 1).has(Cue.OF)  # "2 sacos de 15 kilos"
            count = count if is_size else piece.value
        elif isinstance(piece, Amount):
            pieces[index], count = _total(row, index, piece, count), None
    return Row(pieces)


def is_few(piece: Piece) -> bool:
    return isinstance(piece, Number) and piece.is_bare and piece.value <= DOZEN


def _total(row: Row, index: int, price: Amount, count: Decimal | None) -> Amount:
    before, after = row.at(index - 1), row.at(index + 1)
    if after.has(Cue.TIMES) and isinstance(times := row.at(index + 2), Number) and is_few(times):
        return replace(price, value=price.value * times.value, each=price.value)
    if count is None:
        return price
    is_priced = before.has(Cue.AT) and row.at(index - 2).shape is not Shape.MARK and count <= LARGEST_COUNT
    is_beside_count = any(isinstance(row.at(index - back), Number) for back in (2, 3))
    is_certain = (
        after.has(Cue.EACH)
        or before.has(Cue.EACH)
        or (before.has(Cue.TIMES) and isinstance(row.at(index - 2), Number))
        or (before.has(Cue.OF, Cue.AT) and row.at(index - 2).has(Cue.INSTALMENTS))
        or (is_priced and is_beside_count)
    )
    # "2 chelas de 45" is usually the price of one, but people also say it of the lot.
    is_likely = is_priced or (before.has(Cue.OF) and row.at(index - 2).is_noun and is_few(row.at(index - 3)))
    if not (is_certain or is_likely):
        return price
    return replace(price, value=price.value * count, is_guess=not is_certain, each=price.value)
