"""Wording for entries that were recorded, corrected or taken back."""

from collections.abc import Sequence

from django.utils.text import Truncator

from bot.messages import Action, Button
from bot.replies.voice import Data, Voice, bullets
from finance import names
from finance.categories import is_fallback
from finance.models import Category
from finance.money import Money

_LIKELY_CATEGORIES = ("groceries", "food", "transport", "shopping", "salary")
_MOST_UNDONE_SHOWN = 10
_MAX_CATEGORY_BUTTONS = 90  # Telegram shows 100 buttons at most


def describe(voice: Voice, entry: Data) -> str:
    """An entry within a sentence: "$15.000 en Supermercado (Jumbo), ayer"."""
    amount = voice.amount(entry)
    if entry["currency"] != voice.currency and entry.get("value_minor") is not None:
        amount += f" ({voice.minor(entry['value_minor'])})"
    text = voice.say(f"entry.{entry['type']}", **{**entry, "amount": amount})
    if entry["description"] and names.fold(entry["description"]) != names.fold(entry["category"] or ""):
        text += f" ({shorten(entry['description'])})"
    if count := entry.get("instalments"):
        each = Money(entry["amount_minor"], entry["currency"]).split(count)[0]
        text += voice.say("entry.instalments", count=count, amount=voice.money(each))
    text += circumstances(voice, entry)
    return text + "".join(f" #{tag}" for tag in entry.get("tags", ()))


def circumstances(voice: Voice, entry: Data) -> str:
    """The account and the day, where they are not the usual ones."""
    text = ""
    if entry["type"] != "TRANSFER" and entry["account"] not in (voice.default_account, None):
        text += voice.say("entry.paid_from" if entry["type"] == "EXPENSE" else "entry.paid_into", **entry)
    if entry["date"] != voice.today.isoformat():
        text += f", {voice.day(entry['date'])}"
    return text


def shorten(text: str) -> str:
    return Truncator(" ".join(text.split())).chars(60)


def recorded(voice: Voice, data: Data) -> str:
    text = voice.say("entry.recorded", entry=describe(voice, data))
    return f"{text} {voice.say('entry.replaces_automatic')}" if data.get("replaces_automatic") else text


def recorded_several(voice: Voice, entries: Sequence[Data]) -> str:
    return bullets(voice.say("entry.recorded_several", count=len(entries)), (describe(voice, each) for each in entries))


def updated(voice: Voice, data: Data) -> str:
    key = "entry.unchanged" if data["previous"] == data["current"] else "entry.updated"
    text = voice.say(key, entry=describe(voice, data["current"]))
    return f"{text} {voice.say('rule.set', **data['learned'])}" if data["learned"] else text


def deleted(voice: Voice, data: Data) -> str:
    return voice.say("entry.deleted", entry=describe(voice, data["deleted"]))


def added(voice: Voice, data: Data) -> str:
    return recorded(voice, data["stored"])


def split(voice: Voice, data: Data) -> str:
    return bullets(voice.say("entry.split"), (describe(voice, entry) for entry in data["transactions"]))


def changed_many(voice: Voice, data: Data) -> str:
    return voice.say("entry.changed_many", **data)


def deleted_many(voice: Voice, data: Data) -> str:
    return voice.say("entry.deleted_many", **data)


def parsed(voice: Voice, data: Data) -> str:
    found = data["candidate"]
    if data["missing_fields"]:
        return voice.say("entry.not_parsed")
    return voice.say("entry.parsed", entry=describe(voice, {**found, "account": None, "date": found["date_iso"]}))


def undone(voice: Voice, data: Data) -> str:
    changes = data["undone"]
    if len(changes) > _MOST_UNDONE_SHOWN:
        return voice.say("undone.many", count=len(changes))
    lines = [voice.say(f"undone.{each['change']}", entry=describe(voice, each["transaction"])) for each in changes]
    return "\n".join(lines) or voice.say(
        "undone.plans", what=voice.join([voice.say(f"noun.{each}") for each in data["also"]])
    )


def category_shortcuts(voice: Voice, entry: Data) -> list[Button]:
    """One button that lists the categories and, for an unknown thing, the likeliest few."""
    if entry["type"] == "TRANSFER":
        return []
    if not is_fallback(entry["category_key"]):
        return [Action.CHOOSE_CATEGORY.button(voice.say("button.category"), entry["id"])]
    likely = [each for each in _others(voice, entry) if each.key in _LIKELY_CATEGORIES]
    more = Action.CHOOSE_CATEGORY.button(voice.say("button.more_categories"), entry["id"])
    return [*(_file_under(entry, each) for each in likely), more]


def all_categories(voice: Voice, entry: Data) -> tuple[Button, ...]:
    return tuple(_file_under(entry, each) for each in _others(voice, entry)[:_MAX_CATEGORY_BUTTONS])


def _others(voice: Voice, entry: Data) -> list[Category]:
    income = entry["type"] == "INCOME"
    return [each for each in voice.categories if each.is_income == income and each.name != entry["category"]]


def _file_under(entry: Data, category: Category) -> Button:
    return Action.SET_CATEGORY.button(category.name, entry["id"], category.pk)
