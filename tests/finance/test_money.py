from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from accounts.errors import Invalid
from finance.money import Money, currency_code, entry_amount

currencies = st.sampled_from(["CLP", "MXN", "USD", "CLF", "KWD"])


@given(st.integers(1, 99_999_999), currencies)
def test_minor_units_survive_the_trip_through_major_ones(minor, currency):
    assert entry_amount(Money(minor, currency).major, currency) == Money(minor, currency)


@given(st.decimals(allow_nan=False, allow_infinity=False), currencies)
def test_any_decimal_is_kept_exactly_or_refused(amount, currency):
    try:
        kept = entry_amount(amount, currency).major
    except Invalid:
        return
    assert kept == amount


@pytest.mark.parametrize(
    ("amount", "currency", "reason", "likely"),
    [
        ("0", "CLP", "zero", None),
        ("-5000", "CLP", "negative", "5000"),
        ("100000000", "CLP", "too_large", "100000"),
        ("123456789", "CLP", "too_large", None),
        ("1e999999999", "USD", "too_large", None),
        ("-1e999999999", "USD", "negative", None),
        ("1e-999999999", "USD", "too_precise", None),
        ("12.5", "CLP", "too_precise", None),
        ("1.005", "USD", "too_precise", None),
    ],
)
def test_a_refusal_says_why_and_what_was_likely_meant(amount, currency, reason, likely):
    with pytest.raises(Invalid) as refusal:
        entry_amount(Decimal(amount), currency)

    assert (refusal.value.details["reason"], refusal.value.details.get("likely")) == (reason, likely)


def test_each_currency_has_its_own_minor_unit():
    assert entry_amount(Decimal("99999999"), "CLP").minor == 99_999_999
    assert entry_amount(Decimal("12.5"), "MXN").minor == 1250
    assert entry_amount(Decimal("12.5"), currency_code("uf")) == Money(125_000, "CLF")


def test_unlike_currencies_do_not_add():
    with pytest.raises(ValueError, match="Cannot add"):
        Money(1, "CLP") + Money(1, "USD")
