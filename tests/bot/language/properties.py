"""What must hold of the reading of any text."""

import json
import re
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

from pydantic import ValidationError

from accounts.regions import REGIONS
from bot.language import Pending, asks_about_a_picture, find_figures, guess_category, parse, parse_correction
from bot.language.finding.amounts import OVERLONG
from bot.language.moments import read_when
from bot.replies import Voice, word_offer
from bot.tools.registry import get_tool
from finance.periods import YEARS
from tests.bot.language import nonsense

_LARGEST_PARTY = 20


def check_conversation(dice):
    """Two messages, of which the second follows up the first's reading, or answers it."""
    context = nonsense.circumstances(dice)
    for _ in range(2):
        text = nonsense.message(dice)
        try:
            reading = check(text, context, in_every_way=dice.below(4) == 0)
        except Exception as fault:
            fault.add_note(f"{text!r}, {context.locale}, {context.today}, {context.pending}, {context.previous}")
            raise
        if reading.needs_yes:
            context = replace(context, pending=Pending(reading.calls, "yes"))
        else:
            context = replace(context, pending=None, previous=next(iter(reading.calls), None))


def check(text, context, *, in_every_way=True):
    reading = parse(text, context)
    json.dumps(
        [[call.arguments for call in reading.calls], reading.explanation], ensure_ascii=False, allow_nan=False
    ).encode()
    assert 0 <= reading.confidence <= 1
    for call in reading.calls:
        _check_arguments(call)
        _check_amounts(call, text, context)
        if call.arguments.get("when") and context.today.year in YEARS:
            _check_times(call.arguments["when"], context)
    if reading.needs_yes:  # an offer is worded before any tool has checked it
        assert word_offer(Voice(context.locale, context.today, context.currency), reading.calls, "0", {}).text
    if in_every_way:
        assert parse(text, context) == reading
        parse_correction(text, context, nonsense.RECENT[0])
        asks_about_a_picture(text, context)
        guess_category(text, locale=context.locale)
    return reading


def _check_arguments(call):
    """A tool may refuse a value, but it knows every argument's name."""
    try:
        get_tool(call.name).arguments.model_validate(call.arguments)
    except ValidationError as refusal:
        if any(each["type"] == "extra_forbidden" for each in refusal.errors()):
            raise


def _check_amounts(call, text, context):
    """Each is a figure of the text or of an earlier call, or comes of them by arithmetic that people leave unsaid."""
    if not (amounts := [amount for amount in _amounts(call.arguments) if amount]):
        return
    earlier = [*(context.pending.calls if context.pending else ()), *filter(None, [context.previous])]
    figures = {each.value for each in find_figures(text, context.locale)} | set(map(Decimal, re.findall(r"\d+", text)))
    figures |= {amount for each in earlier for amount in _amounts(each.arguments)}
    figures |= {Decimal(1)} if call.name == "convert_currency" else set()
    figures |= {OVERLONG} if sum(map(str.isdecimal, text)) > OVERLONG.adjusted() else set()
    if all(_digits(amount) in map(_digits, figures) for amount in amounts) or call.name == "split_transaction":
        return
    prices = figures | {each + Decimal(cents) / 100 for each in figures for cents in {25, 50, *figures}}
    totals = {price * count for price in prices for count in {1, 2, *figures}}
    scaled = {total * scale for total in totals for scale in (Decimal("0.01"), 1, 1000)}
    for amount in amounts:
        is_a_share = any(abs(each / heads - amount) <= 1 for each in scaled for heads in range(2, _LARGEST_PARTY + 1))
        is_rounded = call.name != "register_transaction" and any(abs(each * 100 - amount) <= 1 for each in scaled)
        assert _digits(amount) in map(_digits, totals) or is_a_share or is_rounded, (call, figures)


def _amounts(arguments):
    for name, value in arguments.items():
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, dict):
                yield from _amounts(each)
            elif name == "amount" or name.endswith("_minor"):
                yield abs(Decimal(str(each)))


def _digits(amount):
    """The same for 15, 15 lucas and 1,500 cents."""
    return amount.normalize().as_tuple().digits


def _check_times(words, context):
    if not (when := read_when(words, context.locale)):
        return
    for hour in (0, 2, 23):  # those that a change of the clocks skips or repeats
        now = datetime.combine(context.today, time(hour, 30), ZoneInfo(REGIONS[context.locale].timezone))
        when.moment(now)
        if recurrence := when.recurrence(now):
            assert recurrence.every >= 1
