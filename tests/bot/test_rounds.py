"""Replays the model-labelled conversations of `tests/data/` over /chat.

They were written without sight of the parser. All of them take minutes, so a run plays one in 23;
add `-m long` after changing the parser, to play the rest.
"""

import json
import re
from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from accounts.regions import REGIONS
from tests.factories import UserFactory
from tests.people import Person

ROUNDS = sorted((Path(__file__).parents[1] / "data").glob("round*.jsonl"))
CONVERSATIONS = [json.loads(line) for path in ROUNDS for line in path.read_text("utf-8").splitlines()]
SAMPLE = {conversation["id"] for conversation in CONVERSATIONS[::23]}

KNOWN_MISSES = {
    "r1-us-012": "Dunks are shoes here, and Dunkin' elsewhere.",
    "r2-cl-005": "The gas company's lorry is taken for transport.",
    "r3-cl-043": "A pichanga is a dish here, and a football match elsewhere.",
    "r4-cl-058": "A fare is transport, wherever it is to.",
    "r4-us-067": "A pub is entertainment, even for dinner.",
    "r5-cl-026": "Coming back from shopping is not read as having bought something.",
    "r5-mx-064": "The next payment is not known to mean the next payday.",
    "r5-us-044": "A question whose subject is the merchant is not read.",
    "r5-us-055": "Having got cash in a wallet is read as receiving it.",
    "r5-us-067": "A pub is entertainment, even for dinner.",
    "r5-us-070": "Paint is a hobby's, and not a wall's.",
}


def case(conversation):
    reason = KNOWN_MISSES.get(conversation["id"])
    marks = [pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True)] if reason else []
    marks += [] if conversation["id"] in SAMPLE else [pytest.mark.long]
    return pytest.param(conversation, id=conversation["id"], marks=marks)


def figures(reply, locale):
    """Every number in a reply, as someone of that locale reads it."""
    group, point = (".", ",") if locale == "es-CL" else (",", ".")
    numbers = re.findall(rf"\d+(?:\{group}\d{{3}})*(?:\{point}\d+)?", reply)
    return {Decimal(number.replace(group, "").replace(point, ".")) for number in numbers}


def identity(entry, currency):
    return entry["type"], Decimal(entry["amount"]), entry.get("currency", currency), entry["date"]


@pytest.mark.parametrize("conversation", [case(each) for each in CONVERSATIONS])
def test_a_conversation(db, clock, conversation):
    locale, sent_at, expected = conversation["locale"], conversation["now"], conversation["ledger"]
    last_sent_at = max(datetime.fromisoformat(turn.get("at", sent_at)) for turn in conversation["turns"])
    clock.move_to(last_sent_at + timedelta(days=1))
    person = Person(UserFactory(locale=locale))

    for turn in conversation["turns"]:
        sent_at = turn.get("at", sent_at)
        reply = person.says(turn["say"], sent_at=sent_at)
        assert set(map(Decimal, turn.get("shows", []))) <= figures(reply, locale), reply
        assert person.last["awaiting_input"] or not turn.get("asks"), reply

    currency, stored = REGIONS[locale].currency, person.entries()
    assert Counter(identity(each, currency) for each in stored) == Counter(
        identity(each, currency) for each in expected
    )
    for entry in stored:
        alike = [each.get("category") for each in expected if identity(each, currency) == identity(entry, currency)]
        assert any(not categories or entry["category_key"] in categories for categories in alike), entry
