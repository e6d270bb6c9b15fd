from collections import defaultdict

import pytest

from bot.language.words.cues import Cue
from bot.language.words.lexicon import lexicon_for
from bot.language.words.phrases import definitions
from tests.bot.language.helpers import CURRENCIES

LAYERS = ["common", "es", "en", *CURRENCIES]
CATEGORY_KEYS = {
    *("groceries", "food", "transport", "health", "entertainment", "shopping", "personal_care", "pets", "travel"),
    *("gifts", "other", "housing", "utilities", "education", "subscriptions", "debt", "donations", "savings"),
    *("salary", "other_income"),
}
# These take a word out of the description, or stop an entry altogether.
NOT_FOR_THINGS = {Cue.CHATTER, Cue.ARTICLE, Cue.PLAN, Cue.UNSPENT, Cue.PRICE, Cue.ERRAND, Cue.UNSUPPORTED, Cue.DELETE}


@pytest.mark.parametrize("layer", LAYERS)
def test_no_phrase_has_two_values(layer):
    values = defaultdict(set)
    for phrase, table, value in definitions(layer):
        if table != "cues":
            values[phrase, "thing" if table == "hint" else table].add(value)
    assert {key: found for key, found in values.items() if len(found) > 1} == {}


@pytest.mark.parametrize("layer", LAYERS)
def test_every_template_expands(layer):
    assert [phrase for phrase, _, _ in definitions(layer) if not phrase or set(phrase) & set("()[]")] == []


def test_every_cue_has_words():
    assert {value for layer in LAYERS for _, table, value in definitions(layer) if table == "cues"} == set(Cue)


@pytest.mark.parametrize("locale", CURRENCIES)
def test_things_have_built_in_categories(locale):
    assert {meaning.category for meaning in lexicon_for(locale).meanings.values()} == {*CATEGORY_KEYS, None}


@pytest.mark.parametrize("locale", CURRENCIES)
def test_no_thing_is_also_a_cue_that_would_hide_it(locale):
    meanings = lexicon_for(locale).meanings
    assert [phrase for phrase, meaning in meanings.items() if meaning.category and meaning.cues & NOT_FOR_THINGS] == []


@pytest.mark.parametrize("locale", CURRENCIES)
def test_a_cue_that_qualifies_a_value_has_one(locale):
    for phrase, meaning in lexicon_for(locale).meanings.items():
        assert meaning.category or not meaning.cues & {Cue.PURPOSE, Cue.CATEGORY_NAME}, phrase
        assert meaning.scale or Cue.STANDS_ALONE not in meaning.cues, phrase
        assert meaning.number or Cue.NEEDS_SCALE not in meaning.cues, phrase
