import re
from string import Formatter

import pytest

from accounts.regions import REGIONS
from bot.replies import Voice
from bot.replies.results import _WORDING
from bot.replies.voice import wording
from bot.tools import all_tools
from finance.money import Money
from tests.factories import UserFactory
from tests.people import Person


def placeholders(locale):
    return {key: {name for _, name, _, _ in Formatter().parse(line) if name} for key, line in wording(locale).items()}


@pytest.mark.parametrize("locale", ["es-CL", "es-MX"])
def test_every_locale_has_every_sentence_with_the_same_values(locale):
    shared = {key: names for key, names in placeholders(locale).items() if not key.startswith("opener.chilean")}

    assert shared == placeholders("en-US")


def test_every_tool_has_its_wording():
    assert {tool.name for tool in all_tools()} == _WORDING.keys()


@pytest.mark.parametrize("locale", REGIONS)
def test_every_example_in_the_help_reaches_its_tool(db, locale):
    person = Person(UserFactory(locale=locale))
    for key, example in wording(locale).items():
        if key.startswith("example."):
            person.says(example)
            assert person.last["tools"] == [key.removeprefix("example.")], example


@pytest.mark.parametrize(
    ("locale", "money", "text"),
    [
        ("es-CL", Money(1500, "CLP"), "$1.500"),
        ("es-CL", Money(123450, "USD"), "US$1.234,50"),
        ("es-CL", Money(125_000, "CLF"), "UF 12,5"),
        ("es-MX", Money(-123450, "MXN"), "-$1,234.50"),
        ("en-US", Money(15000, "CLP"), "CLP 15,000"),
    ],
)
def test_money_is_written_as_the_locale_writes_it(locale, money, text):
    assert Voice(locale).money(money) == text


@pytest.mark.parametrize("locale", REGIONS)
def test_whatever_a_reply_suggests_typing_is_understood(db, locale):
    person = Person(UserFactory(locale=locale))
    hints = ("budget.none", "goal.none", "recurring.none", "VALIDATION_ERROR.no_payday", "book.invitation")
    for key in hints:
        suggestion = re.search("“(.+)”", Voice(locale).say(key, code="0123456789ABCDEF"))[1]
        person.says(suggestion)
        assert person.last["tools"] != ["unknown"], suggestion
    assert person.ledger() == []
