import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.language import Call, Pending, guess_category, parse, parse_correction
from bot.language.tokens import clean, spelling, tokenize
from bot.language.words.lexicon import lexicon_for
from bot.replies.voice import Voice
from finance.money import Money
from tests.bot.language.helpers import CL, CURRENCIES, NAMES, context, earlier, entry

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)

LAST = earlier(1, "pan", 900)
ASKED = (Call("register_transaction", {"description": "2 panes", "category": "groceries", "type": "EXPENSE"}),)
ONE_PHRASE_OF_EACH_MEANING = sorted({meaning: " ".join(p) for p, meaning in lexicon_for(CL).meanings.items()}.values())

locales = st.sampled_from(list(CURRENCIES))
pendings = st.none() | st.builds(Pending, st.just(ASKED), st.sampled_from(["amount", "description", "yes"]))
figures = st.text("0123456789.,/-:$*", min_size=1, max_size=12) | st.integers(0, 40).map(str)
word_salads = st.lists(st.sampled_from(ONE_PHRASE_OF_EACH_MEANING) | figures, max_size=10).map(" ".join)


@seeded
@given(
    locales, st.sampled_from(["CLP", "MXN", "USD", "EUR", "GBP", "CLF", "JPY", "BRL"]), st.integers(1, 9_999_999_999)
)
def test_any_amount_that_tally_writes_reads_back(locale, currency, minor):
    money = Money(minor, currency)
    arguments = entry(locale, f"pan {Voice(locale).money(money)}")
    assert (Decimal(arguments["amount"]), arguments.get("currency", CURRENCIES[locale])) == (money.major, currency)


@seeded
@given(st.integers(100, 99_999_999))
def test_pesos_read_back_with_no_sign(pesos):
    assert entry(CL, f"pan {pesos:,}".replace(",", "."))["amount"] == str(pesos)


@seeded
@given(locales, st.text() | word_salads, pendings, st.none() | word_salads)
def test_any_text_has_a_reading_that_can_be_stored(locale, text, pending, earlier_text):
    previous = next(iter(parse(earlier_text, context(locale)).calls), None) if earlier_text else None
    known = context(locale, pending=pending, previous=previous, recent=lambda: [LAST], names=lambda: NAMES)
    reading = parse(text, known)
    json.dumps([[call.arguments for call in reading.calls], reading.explanation], ensure_ascii=False).encode()
    parse_correction(text, known, LAST)
    guess_category(text, locale=locale)


@pytest.mark.parametrize(
    "unit", ["9", "1,", "1.", "1 ", "mil ", "millones ", "no ", "pan 1, ", "\0", "\ud800", "²", "٣"]
)
def test_the_longest_message_has_a_reading(unit):
    assert parse(("1 " + unit * 4096)[:4096], context(CL)).calls


@given(st.text(st.characters(categories=["L"]) | st.sampled_from(" aaáñ"), max_size=12))
def test_plain_words_are_spelt_as_their_tokens_are(text):
    assert spelling(text) == tuple(token.text for token in tokenize(clean(text)))
