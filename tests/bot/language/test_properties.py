import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.language import Call, Pending, guess_category, parse, parse_correction
from bot.language.lexicon import lexicon_for
from tests.bot.language.helpers import CL, CURRENCIES, MX, US, context, earlier, entry

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)

LAST = earlier(1, "pan", 900)
ASKED = (Call("register_transaction", {"description": "2 panes", "category": "groceries", "type": "EXPENSE"}),)
ONE_PHRASE_OF_EACH_MEANING = sorted({meaning: " ".join(p) for p, meaning in lexicon_for(CL).meanings.items()}.values())

locales = st.sampled_from(list(CURRENCIES))
pendings = st.none() | st.builds(Pending, st.just(ASKED), st.sampled_from(["amount", "description", "yes"]))
figures = st.text("0123456789.,/-:$*", min_size=1, max_size=12) | st.integers(0, 40).map(str)
word_salads = st.lists(st.sampled_from(ONE_PHRASE_OF_EACH_MEANING) | figures, max_size=10).map(" ".join)


@seeded
@given(st.integers(100, 99_999_999), st.sampled_from(["$", ""]))
def test_chilean_amounts_read_back(pesos, sign):
    assert entry(CL, f"pan {sign}{pesos:,}".replace(",", "."))["amount"] == str(pesos)


@seeded
@given(st.sampled_from([MX, US]), st.integers(1, 9_999_999_999), st.sampled_from(["$", ""]))
def test_amounts_with_cents_read_back(locale, cents, sign):
    amount = Decimal(cents) / 100
    assert Decimal(entry(locale, f"pan {sign}{amount:,.2f}")["amount"]) == amount


@seeded
@given(locales, st.text() | word_salads, pendings)
def test_any_text_has_a_reading_that_can_be_stored(locale, text, pending):
    known = context(locale, pending=pending, recent=lambda: [LAST])
    json.dumps([call.arguments for call in parse(text, known).calls], ensure_ascii=False).encode()
    parse_correction(text, known, LAST)
    guess_category(text, locale=locale)


@pytest.mark.parametrize(
    "unit", ["9", "1,", "1.", "1 ", "mil ", "millones ", "no ", "pan 1, ", "\0", "\ud800", "²", "٣"]
)
def test_the_longest_message_has_a_reading(unit):
    assert parse(("1 " + unit * 4096)[:4096], context(CL)).calls
