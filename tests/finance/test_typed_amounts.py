import json
from decimal import Decimal
from pathlib import Path

from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from accounts.regions import REGIONS
from finance.typed_amounts import read, read_minor

# What is typed, the currency, the locale, and the reading. tests/system/test_web_app.py gives them to the browser.
TYPED = json.loads((Path(__file__).parents[1] / "data" / "typed_amounts.json").read_text())


def test_each_has_one_reading_or_none():
    assert [read(*case[:3]) for case in TYPED] == [case[3] and Decimal(case[3]) for case in TYPED]


@given(st.integers(1, 10**12), st.sampled_from(list(REGIONS)), st.sampled_from(["#,##0.00", "0.00"]))
def test_an_amount_is_read_as_its_locale_writes_it(minor, locale, pattern):
    written_in = locale.replace("-", "_")

    assert read_minor(format_decimal(Decimal(minor) / 100, pattern, written_in), "USD", locale) == minor
    assert read_minor(format_decimal(minor, locale=written_in), "CLP", locale) == minor


def test_minor_units_are_whole_and_not_negative():
    assert [read_minor(typed, "USD", "en-US") for typed in ("1.234", "-1", "0")] == [None, None, 0]
