"""Step 2: find the smallest change that would have put a reply right."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal, InvalidOperation
from itertools import product
from typing import Any

from accounts.regions import REGIONS
from bot import language
from bot.language import teaching
from bot.language.words.lexicon import NO_MEANING
from bot.learning import readings
from bot.learning.cases import Case
from bot.models import Proposal, ProposalKind
from bot.tools import vocabulary
from finance import built_in
from finance.money import decimals
from inbox.redaction import STAND_IN_NAMES

_CURRENCIES = ("CLP", "MXN", "USD", "EUR", "CLF", "ARS", "PEN", "COP", "BRL", "CAD", "GBP")
_SCALES = (10, 100, 500, 1000, 1_000_000)
_DAYS_AGO = {0: "today", 1: "yesterday", 2: "two days ago", 3: "three days ago", 7: "a week ago"}

# What a phrase can be taught to mean, as "table:value", and how an admin is told.
MEANINGS = {
    **{f"thing:{key}": f"is filed under {each.names['en']}" for key, each in built_in.CATEGORIES.items()},
    "cues:spend": "says that money was spent",
    "cues:income": "says that money came in",
    "cues:refund": "says that money was refunded",
    "cues:plan": "says that it has not happened yet",
    "cues:undo": "asks to undo",
    **{f"scale:{scale}": f"means {scale:,} times the number before it" for scale in _SCALES},
    **{f"currency:{code}": f"names the currency {code}" for code in _CURRENCIES},
    **{f"days_ago:{days}": f"means {day}" for days, day in _DAYS_AGO.items()},
}
_NOT_TO_TEACH = {name.lower() for name in STAND_IN_NAMES} | {"someone", "example"}


def is_read_rightly(case: Case, taught: language.Term | None = None) -> bool:
    """Whether the parser, given the last message alone, reads it as the case says."""
    context = _context(case)
    context = replace(context, taught=(*context.taught, taught)) if taught else context
    made = readings.calls_of(language.parse(case.turns[-1].say, context))
    return readings.agrees(case.turns[-1].right_calls, made, today=context.today, currency=context.currency)


def vocabulary_entry(case: Case) -> Proposal | None:
    """A phrase of the message and a meaning, with which the parser gives the right reading."""
    if is_read_rightly(case):
        return None
    context = _context(case)
    phrases = teaching.teachable_phrases(case.turns[-1].say, context)
    phrases = [each for each in phrases if 2 < len(each) <= 100 and _NOT_TO_TEACH.isdisjoint(each.split())]
    for meaning, phrase in product(dict.fromkeys(_meanings(case.turns[-1].right_calls, context)), phrases):
        if meaning in MEANINGS and is_read_rightly(case, language.Term(phrase, *meaning.split(":"))):
            return Proposal(kind=ProposalKind.VOCABULARY, text=phrase, meaning=meaning, locale=case.locale)
    return None


def present_meaning(proposal: Proposal) -> str:
    """What a vocabulary entry would overrule, in words. Empty if its phrase is new."""
    for locale in [proposal.locale] if proposal.locale else REGIONS:
        words = teaching.words_of(proposal.text, locale, vocabulary.taught_in(locale))
        if len(words) == 1 and (meaning := words[0][1]) != NO_MEANING:
            return MEANINGS.get(f"thing:{meaning.category}", "has a meaning in the grammar")
    return ""


def example(case: Case) -> Proposal:
    text, today = case.turns[-1].say, _context(case).today.isoformat()
    calls = case.turns[-1].right_calls
    for call in calls:
        call["arguments"] = {name: value for name, value in call["arguments"].items() if value != today}
    if any(name == "posted_at" or name.endswith("_iso") for call in calls for name in call["arguments"]):
        text += f" (said on {today})"  # or the model would learn that "yesterday" is always that day
    return Proposal(kind=ProposalKind.EXAMPLE, text=text, calls=calls, locale=case.locale)


def guidance(said: str, note: str, better_reply: str) -> Proposal:
    like = f"To a message like “{said}”, a good reply is “{better_reply}”, with that user's own figures."
    return Proposal(kind=ProposalKind.GUIDANCE, text=" ".join([*note.split(), *(like.split() if better_reply else ())]))


def _context(case: Case) -> language.Context:
    today = (case.turns[-1].at or case.now).date()
    taught = vocabulary.taught_in(case.locale)
    return language.Context(
        case.locale, case.home_currency, today, decimals=decimals, securities=vocabulary.securities, taught=taught
    )


def _meanings(right: readings.Calls, context: language.Context) -> Iterator[str]:
    """Those that the right reading suggests."""
    if all(call["name"] == "unknown" for call in right):
        yield "cues:plan"
    for call in right:
        arguments = call["arguments"]
        if call["name"] == "undo_last_change":
            yield "cues:undo"
        # That a thing is unknown is nothing to teach.
        if (key := arguments.get("category")) and key not in ("other", "other_income"):
            yield f"thing:{key}"
        if call["name"] == readings.ENTRY:
            yield from _entry_meanings(arguments, context)


def _entry_meanings(arguments: Mapping[str, Any], context: language.Context) -> Iterator[str]:
    kind = readings.entry_type(arguments)
    yield {"INCOME": "cues:income", "REFUND": "cues:refund"}.get(kind, "cues:spend")
    yield f"currency:{arguments.get('currency')}"
    try:
        yield f"days_ago:{(context.today - date.fromisoformat(arguments.get('posted_at') or str(context.today))).days}"
        amount = Decimal(str(arguments.get("amount")))
        yield from (f"scale:{scale}" for scale in _SCALES if amount >= scale)
    except (ValueError, TypeError, InvalidOperation):
        return
