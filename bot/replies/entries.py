"""Wording for entries that were recorded, corrected or taken back."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.text import Truncator

from bot.messages import Action, Button
from bot.replies.voice import Voice
from finance import names
from finance.categories import is_fallback
from finance.models import Category

_LIKELY_CATEGORIES = ("groceries", "food", "transport", "shopping", "salary")
_MAX_CATEGORY_BUTTONS = 90  # Telegram shows 100 buttons at most


def describe(voice: Voice, entry: Mapping[str, Any]) -> str:
    """An entry within a sentence: "$15.000 en Supermercado (Jumbo), ayer"."""
    text = voice.say(f"entry.{entry['type']}", **{**entry, "amount": voice.amount(entry)})
    if entry["description"] and names.fold(entry["description"]) != names.fold(entry["category"] or ""):
        text += f" ({shorten(entry['description'])})"
    if entry["type"] != "TRANSFER" and entry["account"] not in (voice.default_account, None):
        text += voice.say("entry.paid_from" if entry["type"] == "EXPENSE" else "entry.paid_into", **entry)
    if entry["date"] != voice.today.isoformat():
        text += f", {voice.day(entry['date'])}"
    return text


def shorten(text: str) -> str:
    return Truncator(" ".join(text.split())).chars(60)


def recorded(voice: Voice, data: Mapping[str, Any]) -> str:
    return voice.say("entry.recorded", entry=describe(voice, data))


def recorded_several(voice: Voice, entries: Sequence[Mapping[str, Any]]) -> str:
    lines = [f"• {describe(voice, entry)}" for entry in entries]
    return "\n".join([voice.say("entry.recorded_several", count=len(entries)), *lines])


def updated(voice: Voice, data: Mapping[str, Any]) -> str:
    key = "entry.unchanged" if data["previous"] == data["current"] else "entry.updated"
    return voice.say(key, entry=describe(voice, data["current"]))


def deleted(voice: Voice, data: Mapping[str, Any]) -> str:
    return voice.say("entry.deleted", entry=describe(voice, data["deleted"]))


def undone(voice: Voice, data: Mapping[str, Any]) -> str:
    lines = (
        voice.say(f"undone.{each['change']}", entry=describe(voice, each["transaction"])) for each in data["undone"]
    )
    return "\n".join(lines)


def category_shortcuts(voice: Voice, entry: Mapping[str, Any]) -> list[Button]:
    """One button that lists the categories and, for an unknown thing, the likeliest few."""
    if entry["type"] == "TRANSFER":
        return []
    if not is_fallback(entry["category_key"]):
        return [Action.CHOOSE_CATEGORY.button(voice.say("button.category"), entry["id"])]
    likely = [each for each in _others(voice, entry) if each.key in _LIKELY_CATEGORIES]
    more = Action.CHOOSE_CATEGORY.button(voice.say("button.more_categories"), entry["id"])
    return [*(_file_under(entry, each) for each in likely), more]


def all_categories(voice: Voice, entry: Mapping[str, Any]) -> tuple[Button, ...]:
    return tuple(_file_under(entry, each) for each in _others(voice, entry)[:_MAX_CATEGORY_BUTTONS])


def _others(voice: Voice, entry: Mapping[str, Any]) -> list[Category]:
    income = entry["type"] == "INCOME"
    return [each for each in voice.categories if each.is_income == income and each.name != entry["category"]]


def _file_under(entry: Mapping[str, Any], category: Category) -> Button:
    return Action.SET_CATEGORY.button(category.name, entry["id"], category.pk)
