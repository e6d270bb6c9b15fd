"""Wording for what Tally asks."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from bot.language import Call
from bot.messages import Action, Reply
from bot.replies import entries
from bot.replies.voice import Voice
from finance.money import Money, decimals


def word_question(voice: Voice, call: Call, missing: str, question_id: str) -> Reply:
    """Ask for the amount or the description that a call lacks."""
    known = call.arguments
    side = "income" if known.get("type") == "INCOME" else "expense"
    if missing == "description":
        text = voice.say(f"ask.description_of_{side}", amount=voice.money(_money(voice, known)))
    else:
        text = voice.say(f"ask.amount_of_{side}", what=_in_brackets(known.get("description")))
    return Reply(text, (Action.NO.button(voice.say("button.cancel"), question_id),), awaiting_input=True)


def word_offer(voice: Voice, calls: Sequence[Call], question_id: str) -> Reply:
    """Ask whether to run these calls."""
    buttons = (
        Action.YES.button(voice.say("button.yes"), question_id),
        Action.NO.button(voice.say("button.no"), question_id),
    )
    return Reply("\n".join(_offer(voice, call) for call in calls), buttons, awaiting_input=True)


def _offer(voice: Voice, call: Call) -> str:
    given = call.arguments
    if call.name == "register_transaction":
        if "amount" in given and given.get("type") != "TRANSFER":
            return voice.say("offer.record", entry=entries.describe(voice, _as_entry(voice, given)))
        return voice.say("offer.record_unpriced", what=_in_brackets(given.get("description")))
    if call.name == "update_last_transaction":
        return voice.say("offer.update", changes=voice.join(_changes(voice, given["patch"])))
    if call.name == "delete_last_transaction":
        return voice.say("offer.delete")
    arguments = ", ".join(f"{name}: {value}" for name, value in given.items())
    return voice.say("offer.other", action=call.name.replace("_", " "), arguments=f" ({arguments})" if given else "")


def _as_entry(voice: Voice, given: Mapping[str, Any]) -> dict[str, Any]:
    money, type = _money(voice, given), given.get("type", "EXPENSE")
    return {
        "type": type,
        "amount_minor": money.minor,
        "currency": money.currency,
        "category": _category_name(voice, given.get("category") or ("other_income" if type == "INCOME" else "other")),
        "description": given.get("description", ""),
        "account": given.get("account"),
        "date": given.get("posted_at", voice.today.isoformat()),
    }


def _changes(voice: Voice, patch: Mapping[str, Any]) -> list[str]:
    worded = {
        "amount": lambda: voice.money(_money(voice, patch)),
        "category": lambda: _category_name(voice, patch["category"]),
        "date_iso": lambda: voice.day(patch["date_iso"]),
    }
    shown = [name for name in patch if name != "currency" or "amount" not in patch]
    return [worded[name]() if name in worded else entries.shorten(str(patch[name])) for name in shown]


def _money(voice: Voice, given: Mapping[str, Any]) -> Money:
    currency = given.get("currency") or voice.currency
    return Money(int(Decimal(given["amount"]).scaleb(decimals(currency))), currency)


def _category_name(voice: Voice, key: str) -> str:
    return next((each.name for each in voice.categories if each.key == key), key)


def _in_brackets(description: str | None) -> str:
    return f" ({entries.shorten(description)})" if description else ""
