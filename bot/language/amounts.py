"""Tell which numbers are amounts. Sizes, counts, times and card digits stay numbers."""

from dataclasses import dataclass, replace
from decimal import Decimal

from bot.language.cues import VERBS, Cue
from bot.language.money import has_cents
from bot.language.pieces import Amount, Day, Form, Number, Piece, Row
from bot.language.tokens import Shape

_MASKS = ("*", "•")
_DOZEN = 12
_LARGEST_COUNT = 50
_SMALLEST_PRICE_WITHOUT_CENTS = 100
_YEARS_AHEAD = 5
_REACH = 8  # how many pieces may stand between a count and its price


def find_amounts(row: Row, home_currency: str, this_year: int) -> Row:
    possible = [index for index, piece in enumerate(row) if isinstance(piece, Number) and not _is_measure(row, index)]
    chooser = _Chooser(
        frozenset(possible), max(possible, default=-1), home_currency, range(this_year - 1, this_year + _YEARS_AHEAD)
    )
    return _multiply(row.rewrite(chooser.read))


def is_too_small(number: Number | Amount, home_currency: str) -> bool:
    """Whether nothing could cost so little. In Chile a bare "15" is a count, or means 15 lucas."""
    is_tiny = 0 < number.value < _SMALLEST_PRICE_WITHOUT_CENTS
    return is_tiny and number.form < Form.MONEY and not has_cents(home_currency)


def _is_few(piece: Piece) -> bool:
    return isinstance(piece, Number) and piece.is_bare and piece.value <= _DOZEN


def _is_measure(row: Row, index: int) -> bool:
    """Whether the words around a number rule it out, whatever else the message holds."""
    before, number, after = row.at(index - 1), row[index], row.at(index + 1)
    if not isinstance(number, Number) or number.form is Form.MONEY:
        return False
    if after.text == "-" and number.touches(after):  # "12-pack"
        after = row.at(index + 2)
    if after.has(Cue.UNIT, Cue.INSTALMENTS) or (number.touches(after) and (after.is_unknown or after.has(Cue.ORDINAL))):
        return True
    is_model = before.touches(number) and before.is_noun and number.value < 100  # "ps5"
    is_masked = before.text in _MASKS and before.touches(number) and row.at(index - 2).text in _MASKS  # "****1234"
    is_shared_by = _is_few(number) and (before.has(Cue.AMONG, Cue.HEADS) or after.has(Cue.HEADS))
    return number.is_bare and (before.has(Cue.LABEL) or is_model or is_masked or is_shared_by)


@dataclass(frozen=True)
class _Chooser:
    possible: frozenset[int]
    last: int
    home_currency: str
    years: range

    def read(self, row: Row, index: int) -> Amount | None:
        number = row[index]
        if not isinstance(number, Number) or index not in self.possible:
            return None
        if number.is_bare and (self._is_count(row, index, number) or self._is_outshone(row, index, number)):
            return None
        return Amount(
            start=number.start, end=number.end, value=number.value, form=number.form, currency=number.currency
        )

    def _is_count(self, row: Row, index: int, number: Number) -> bool:
        """As in "2 cafés 5600", but not "metro 5 tacos 60" or "85 tacos"."""
        after, has_price = row.at(index + 1), index < self.last
        if after.has(Cue.TIMES) and isinstance(row.at(index + 2), Number):  # "2 x 3500"
            return number.value <= _DOZEN
        if row.at(index - 1).has(Cue.TIMES) and len(self.possible) > 1:  # "3500 x 2"
            return number.value <= _DOZEN and (has_price or not _is_few(row.at(index - 2)))
        if after.has(Cue.OF, Cue.AT) and isinstance(row.at(index + 2), Number):  # "2 de 14.000"
            return number.value <= _LARGEST_COUNT
        if not after.is_noun or number.value <= 0:
            return False
        if number.form is Form.SPELLED and number.value <= _DOZEN:
            return True
        if row.at(index - 1).meaning.category and has_price:
            return False
        is_plural = any(word.endswith("s") for word in after.text.split()) or (
            row.at(index + 2).is_noun and row.at(index + 2).text.endswith("s")
        )
        if not has_price:
            return is_plural and number.value <= _DOZEN and not row.at(index - 1).meaning.category
        ends_on_price = not row.at(self.last + 1).is_noun
        return number.value == 1 or (is_plural and number.value <= (_LARGEST_COUNT if ends_on_price else _DOZEN))

    def _is_outshone(self, row: Row, index: int, number: Number) -> bool:
        """Whether a number that would do alone gives way to a better one."""
        if len(self.possible) == 1:
            return False
        before = row.at(index - 1)
        if before.has(Cue.NUMBERED, Cue.THE) or (number.form is Form.SPELLED and number.value < 10):
            return True
        is_hour = before.has(Cue.AT) and _is_few(number) and isinstance(row.at(index - 2), Day)
        if is_hour or (int(number.value) in self.years and not before.has(*VERBS)):
            return True
        continues_list = before.has(Cue.AND, Cue.BREAK) and row.at(index + 1).has(Cue.OF, Cue.TO)  # "y 3 de queso"
        if is_too_small(number, self.home_currency) and not (continues_list or before.has(Cue.WAS, Cue.NOT)):
            return True
        return before.has(Cue.OF) and row.at(index - 2).is_noun and self._price_follows(row, index)

    def _price_follows(self, row: Row, index: int) -> bool:
        """As in "bencina de 95 en la Copec 32.000", but not "uber de 97 y tacos 145"."""
        in_next_clause = False
        for following in range(index + 1, index + _REACH):
            piece = row.at(following)
            if following in self.possible:
                has_own_thing = in_next_clause and row.at(following + 1).has(Cue.OF)
                return not (has_own_thing or row.at(following - 1).has(Cue.OF))
            if in_next_clause and piece.is_noun:
                return False
            in_next_clause = in_next_clause or piece.has(Cue.BREAK, Cue.AND)
        return False


def _multiply(row: Row) -> Row:
    """Turn a price for each into the total: "3 at 4.50 each", "2 x 3500", "6 cuotas de 45 lucas"."""
    pieces = list(row)
    count: Decimal | None = None
    for index, piece in enumerate(row):
        if isinstance(piece, Number) and not row.at(index - 1).has(Cue.LABEL, Cue.NUMBERED, Cue.AMONG, Cue.HEADS):
            is_size = count is not None and row.at(index - 1).has(Cue.OF)  # "2 sacos de 15 kilos"
            count = count if is_size else piece.value
        elif isinstance(piece, Amount):
            pieces[index], count = _total(row, index, piece, count), None
    return Row(pieces)


def _total(row: Row, index: int, price: Amount, count: Decimal | None) -> Amount:
    before, after = row.at(index - 1), row.at(index + 1)
    if after.has(Cue.TIMES) and isinstance(times := row.at(index + 2), Number) and _is_few(times):
        return replace(price, value=price.value * times.value, each=price.value)
    if count is None:
        return price
    is_certain = (
        after.has(Cue.EACH)
        or before.has(Cue.EACH)
        or (before.has(Cue.TIMES) and isinstance(row.at(index - 2), Number))
        or (before.has(Cue.OF, Cue.AT) and row.at(index - 2).has(Cue.INSTALMENTS))
    )
    is_likely = before.has(Cue.AT) and row.at(index - 2).shape is not Shape.MARK and count <= _LARGEST_COUNT
    if not (is_certain or is_likely):
        return price
    # "3 empanadas a 2500" is usually the price of one, but people also say it of the lot.
    return replace(price, value=price.value * count, is_guess=not is_certain, each=price.value)
