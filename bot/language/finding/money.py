"""Join numbers to their sign, currency and cents, and write money as a tool takes it."""

from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

from bot.language.finding.numbers import is_multiple, names_currency
from bot.language.pieces import Form, Number, Piece, Row
from bot.language.tokens import Shape
from bot.language.words.cues import Cue

_PESOS = frozenset({"ARS", "CLP", "COP", "CUP", "DOP", "MXN", "PHP", "UYU"})
_WITHOUT_CENTS = frozenset({"CLP", "JPY", "KRW", "PYG"})
_MINUS_SIGNS = ("-", "−")


def find_money(row: Row, home_currency: str, local_peso: str) -> Row:
    peso = home_currency if home_currency in _PESOS else local_peso
    return row.rewrite(lambda row, index: _priced(row, index, peso)).rewrite(_with_cents).rewrite(_negative)


def has_cents(currency: str) -> bool:
    return currency not in _WITHOUT_CENTS


def rounded(value: Decimal, currency: str) -> Decimal:
    cents = 100 if has_cents(currency) else 1
    return (value * cents).to_integral_value(ROUND_HALF_UP) / cents


def decimal_string(value: Decimal) -> str:
    return f"{value.to_integral_value() if value == value.to_integral_value() else value:f}"


def _priced(row: Row, index: int, peso: str) -> Number | None:
    """As in "US$ 20", "$20 USD", "20€" and "un millón de pesos"."""
    number_at = index + 1 if names_currency(row[index]) else index
    if number_at > index and row.at(number_at).text in _MINUS_SIGNS:
        number_at += 1
    number = row.at(number_at)
    if not isinstance(number, Number):
        return None
    is_negative = number_at == index + 2 and row[index + 1].touches(number)
    signs = [row[index]] if number_at > index else []

    suffix_at = number_at + 1
    if number.form is Form.MONEY and row.at(suffix_at).has(Cue.OF):
        suffix_at += 1
    suffix = row.at(suffix_at)
    opens_next = isinstance(row.at(suffix_at + 1), Number) and suffix.shape is Shape.MARK and not number.touches(suffix)
    if names_currency(suffix) and (not opens_next or row.at(suffix_at + 2).has(Cue.CENTS)):
        signs.append(suffix)
    if not signs:
        return None
    return Number(
        start=row[index].start,
        end=max(number.end, signs[-1].end),
        value=-number.value if is_negative else number.value,
        form=Form.MONEY,
        currency=next(filter(None, (_currency(sign, peso) for sign in signs)), None),
    )


def _currency(sign: Piece, peso: str) -> str | None:
    return peso if sign.has(Cue.PESOS) else sign.meaning.currency


def _with_cents(row: Row, index: int) -> Number | None:
    """As in "75 cents", "4 dollars and 50 cents", "20 pesos con 50" and "twelve fifty"."""
    whole = row[index]
    if not isinstance(whole, Number):
        return None
    if row.at(index + 1).has(Cue.CENTS):
        return replace(whole, end=row[index + 1].end, value=whole.value / 100, form=Form.MONEY)

    joint = row.at(index + 1)
    if whole.currency and joint.has(Cue.AND_A_HALF):  # "a buck and a half"
        return replace(whole, end=joint.end, value=whole.value + Decimal("0.5"))
    if whole.currency and joint.has(Cue.AND) and row.at(index + 2).has(Cue.QUARTER):
        return replace(whole, end=row[index + 2].end, value=whole.value + Decimal("0.25"))
    cents_at = index + 2 if joint.has(Cue.AND, Cue.WITH) else index + 1
    cents, following = row.at(cents_at), row.at(cents_at + 1)
    if not (isinstance(cents, Number) and cents.is_bare and cents.value < 100):
        return None
    value = whole.value + cents.value / 100
    if following.has(Cue.CENTS):
        return replace(whole, end=following.end, value=value, form=Form.MONEY)
    names_its_currency = whole.currency is not None and has_cents(whole.currency) and is_multiple(whole.value, 1)
    is_spoken = cents is joint and cents.form is Form.SPELLED and whole.value < 100
    # "8 dollars 25" has cents, and "8 dollars and 25 for parking" has none, if the dollars have a thing of their own.
    is_spoken |= names_its_currency and (cents is joint or not (row.at(index - 1).is_noun or len(row.nouns) > 1))
    if (is_spoken or joint.has(Cue.WITH)) and cents.value >= 10 and not (following.is_noun or following.has(Cue.UNIT)):
        return replace(whole, end=cents.end, value=value, form=max(whole.form, Form.FORMATTED))
    return None


def _negative(row: Row, index: int) -> Number | None:
    """A dash is a minus sign only when it touches the number, and nothing before it."""
    dash, number = row[index], row.at(index + 1)
    is_minus = dash.text in _MINUS_SIGNS and dash.touches(number) and not row.at(index - 1).touches(dash)
    return replace(number, start=dash.start, value=-number.value) if is_minus and isinstance(number, Number) else None
