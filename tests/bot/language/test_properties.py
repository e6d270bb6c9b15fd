from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.language import parse
from bot.language.tokens import clean, spelling, tokenize
from bot.replies.voice import Voice
from finance.money import Money
from tests.bot.language import properties
from tests.bot.language.helpers import CL, CURRENCIES, context, entry

thorough = settings(max_examples=200)

locales = st.sampled_from(list(CURRENCIES))


@thorough
@given(
    locales, st.sampled_from(["CLP", "MXN", "USD", "EUR", "GBP", "CLF", "JPY", "BRL"]), st.integers(1, 9_999_999_999)
)
def test_any_amount_that_tally_writes_reads_back(locale, currency, minor):
    money = Money(minor, currency)
    arguments = entry(locale, f"pan {Voice(locale).money(money)}")
    assert (Decimal(arguments["amount"]), arguments.get("currency", CURRENCIES[locale])) == (money.major, currency)


@thorough
@given(st.integers(100, 99_999_999))
def test_pesos_read_back_with_no_sign(pesos):
    assert entry(CL, f"pan {pesos:,}".replace(",", "."))["amount"] == str(pesos)


@thorough
@given(locales, st.text())
def test_any_text_has_a_reading(locale, text):
    assert properties.check(text, context(locale)).calls


@pytest.mark.parametrize(
    "unit", ["9", "1,", "1.", "1 ", "mil ", "millones ", "no ", "pan 1, ", "\0", "\ud800", "²", "٣"]
)
def test_the_longest_message_has_a_reading(unit):
    assert parse(("1 " + unit * 4096)[:4096], context(CL)).calls


@given(st.text(st.characters(categories=["L"]) | st.sampled_from(" aaáñ"), max_size=12))
def test_plain_words_are_spelt_as_their_tokens_are(text):
    assert spelling(text) == tuple(token.text for token in tokenize(clean(text)))
