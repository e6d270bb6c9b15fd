"""Tell which numbers are amounts. Sizes, counts, times and card digits stay numbers."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from bot.language.finding.counts import DOZEN, LARGEST_COUNT, is_few, multiply
from bot.language.finding.money import has_cents
from bot.language.finding.numbers import is_multiple
from bot.language.pieces import Amount, Form, Number, Row
from bot.language.words.cues import LINKS, Cue

OVERLONG = Decimal(10**24)  # stands for any number too long to be read, and is above every limit

_OVERLONG_DIGITS = re.compile(r"[1-9](?:\d{24}|\d{0,2}(?:\D\d{3}){8})")
_MASKS = ("*", "•")
_SMALLEST_PRICE_WITHOUT_CENTS = 100
_YEARS_AHEAD = 5
_REACH = 8  # how many pieces may stand between a count and its price


def find_amounts(row: Row, home_currency: str, this_year: int) -> Row:
    possible = [index for index, piece in enumerate(row) if isinstance(piece, Number) and not _is_measure(row, index)]
    if not possible:
        return row
    has_sure_money = any(number.form is Form.MONEY for number in row.all(Number))
    years = range(this_year - 1, this_year + _YEARS_AHEAD)
    chooser = _Chooser(frozenset(possible), possible[0], possible[-1], home_currency, years, has_sure_money)
    return multiply(_in_the_same_scale(row.rewrite(chooser.read), home_currency))


def find_overlong_amount(row: Row) -> Row:
    """Digits too many to be a number are the amount if nothing else is, so that the tool can name its limit."""
    return row if row.all(Amount) else row.rewrite(_overlong)


def is_too_small(number: Number | Amount, home_currency: str) -> bool:
    """Whether nothing could cost so little. In Chile a bare "15" is a count, or means 15 lucas."""
    is_tiny = 0 < number.value < _SMALLEST_PRICE_WITHOUT_CENTS
    return is_tiny and number.form < Form.MONEY and not has_cents(home_currency)


def _overlong(row: Row, index: int) -> Amount | None:
    before, piece, after = row.at(index - 1), row[index], row.at(index + 1)
    if not _OVERLONG_DIGITS.match(piece.text):
        return None
    is_in_a_word = (before.is_noun and before.touches(piece)) or (after.is_noun and piece.touches(after))
    is_a_code = is_in_a_word or before.has(Cue.LABEL)
    return None if is_a_code else Amount(start=piece.start, end=piece.end, value=OVERLONG, form=Form.FORMATTED)


def _is_measure(row: Row, index: int) -> bool:
    """Whether the words around a number rule it out, whatever else the message holds."""
    before, number, after = row.at(index - 1), row[index], row.at(index + 1)
    if not isinstance(number, Number):
        return False
    if number.form is Form.MONEY:  # "10k steps"
        return not number.currency and after.has(Cue.UNIT) and after.text.endswith("s") and not after.meaning.days_long
    if after.text == "-" and number.touches(after):  # "12-pack"
        after = row.at(index + 2)
    if after.has(Cue.UNIT, Cue.INSTALMENTS) or (number.touches(after) and (after.is_unknown or after.has(Cue.ORDINAL))):
        return True
    is_model = before.touches(number) and before.is_noun and number.value < 100  # "ps5"
    is_masked = before.text in _MASKS and before.touches(number) and row.at(index - 2).text in _MASKS  # "****1234"
    is_shared_by = is_few(number) and (before.has(Cue.AMONG, Cue.HEADS) or after.has(Cue.HEADS))
    return number.is_bare and (before.has(Cue.LABEL) or is_model or is_masked or is_shared_by)


def _is_an_hour(row: Row, index: int) -> bool:
    """As in "last night at 11", but not "3 coffees at 4"."""
    is_a_unit_price = row.at(index + 1).has(Cue.EACH) or isinstance(row.at(index - 3), Number)
    return row.at(index - 1).has(Cue.AT) and is_few(row[index]) and not is_a_unit_price


@dataclass(frozen=True)
class _Chooser:
    possible: frozenset[int]
    first: int
    last: int
    home_currency: str
    years: range
    has_sure_money: bool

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
            return number.value <= DOZEN
        if row.at(index - 1).has(Cue.TIMES) and len(self.possible) > 1:  # "3500 x 2"
            return number.value <= DOZEN and (has_price or not is_few(row.at(index - 2)))
        if after.has(Cue.OF, Cue.AT) and isinstance(row.at(index + 2), Number):  # "2 de 14.000"
            return number.value <= LARGEST_COUNT
        if has_price and number.value <= LARGEST_COUNT and self._unit_price_follows(row, index):
            return True
        if not after.is_noun or number.value <= 0:
            return False
        if number.form is Form.SPELLED and number.value <= DOZEN:
            return True
        if row.at(index - 1).meaning.category and has_price:
            return False
        is_plural = any(word.endswith("s") for word in after.text.split()) or (
            row.at(index + 2).is_noun and row.at(index + 2).text.endswith("s")
        )
        if not has_price:
            return is_plural and number.value <= DOZEN and not row.at(index - 1).meaning.category
        ends_on_price = not row.at(self.last + 1).is_noun
        return number.value == 1 or (is_plural and number.value <= (LARGEST_COUNT if ends_on_price else DOZEN))

    def _is_outshone(self, row: Row, index: int, number: Number) -> bool:
        """Whether a number that would do alone gives way to a better one."""
        if len(self.possible) == 1:
            return False
        before = row.at(index - 1)
        if before.has(Cue.NUMBERED, Cue.THE) or (number.form is Form.SPELLED and number.value < 10):
            return True
        if _is_an_hour(row, index) or self._is_a_year(row, index, number) or self._is_said_of_someone(row, index):
            return True
        is_a_price_in_lucas = self._continues_list(row, index) or before.has(Cue.WAS, Cue.NOT)
        if is_too_small(number, self.home_currency) and not is_a_price_in_lucas:
            return True
        return before.has(Cue.OF) and row.at(index - 2).is_noun and self._price_follows(row, index)

    def _is_a_year(self, row: Row, index: int, number: Number) -> bool:
        """As in "patente 2026 85.000" and "para junio de 2027"."""
        before = row.at(index - 1)
        is_dated = (
            before.meaning.month is not None or before.has(Cue.UNTIL) or row.at(index - 2).meaning.month is not None
        )
        return int(number.value) in self.years and (is_dated or isinstance(row.after(index, Cue.BREAK, Cue.IS), Number))

    def _is_said_of_someone(self, row: Row, index: int) -> bool:
        """As in "he is 12 now", beside a figure that is surely money."""
        subject = row.before(index, Cue.CHATTER, Cue.IS)
        is_a_pronoun = subject.has(Cue.PERSON, Cue.SELF, Cue.SCORE) and not subject.is_noun
        return self.has_sure_money and is_a_pronoun and not row.after(index, *LINKS).is_noun

    def _continues_list(self, row: Row, index: int) -> bool:
        """As in "y 3 de queso" and ", agua 15"."""
        before, after = row.at(index - 1), row.at(index + 1)
        if before.has(Cue.AND, Cue.BREAK):
            return after.has(Cue.OF, Cue.TO)
        is_next_item = index > self.first and row.before(index - 1, Cue.THE).has(Cue.AND, Cue.BREAK)
        return is_next_item and before.meaning.category is not None and not (after.is_noun or isinstance(after, Number))

    def _unit_price_follows(self, row: Row, index: int) -> bool:
        """As in "5 de pastor a 18 cada uno"."""
        price_at = next((at for at in range(index + 1, index + _REACH) if at in self.possible), index)
        is_same_item = not Row(row[index:price_at]).has(Cue.AND) and not row.at(index - 1).meaning.category
        return price_at > index and is_same_item and row.at(price_at + 1).has(Cue.EACH)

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


def _in_the_same_scale(row: Row, home_currency: str) -> Row:
    """After "luz 32 lucas", "agua 15" is in lucas too."""
    pieces, is_in_thousands = list(row), False
    for index, piece in enumerate(row):
        if isinstance(piece, Amount):
            if is_in_thousands and is_too_small(piece, home_currency):
                pieces[index] = replace(piece, value=piece.value * 1000, form=Form.MONEY)
            is_in_thousands |= piece.form is Form.MONEY and piece.value >= 1000 and is_multiple(piece.value, 500)
    return Row(pieces)
