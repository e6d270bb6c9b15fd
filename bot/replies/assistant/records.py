"""Wording for contacts, the calendar, collections and queries."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from babel.dates import format_time

from bot.replies.entries import shorten
from bot.replies.voice import Data, Voice, bullets, capitalised
from finance.money import Money, decimals

_MOST_LINES = 20
_BETWEEN = " · "
_A_DAY = len("2026-03-18")
_ENOUGH_OF_AN_ENTRY = ("date", "amount", "description", "category")


def contacts(voice: Voice, data: Data) -> str:
    if data["action"] != "list":
        return voice.say(f"contact.{data['action']}", contact=_contact(voice, data["contact"], whole=True))
    if not data["contacts"]:
        return voice.say("NOT_FOUND.contact" if data["query"] else "contact.none")
    lines = [_contact(voice, each, whole=data["count"] == 1) for each in data["contacts"]]
    return (
        lines[0]
        if data["query"] and len(lines) == 1
        else _list(voice, voice.say("contact.title"), lines, data["count"])
    )


def events(voice: Voice, data: Data) -> str:
    if data["action"] != "list":
        return voice.say(f"event.{data['action']}", event=_event(voice, data["event"]))
    dated = [(each["starts_at"], _event(voice, each)) for each in data["events"]]
    dated += [
        (each["date"], voice.say("event.birthday", **each | {"day": _when(voice, each["date"])}))
        for each in data["birthdays"]
    ]
    for bill in data["bills"]:
        said = {"name": bill["name"], "amount": voice.amount(bill), "day": _when(voice, bill["date"])}
        dated.append((bill["date"], voice.say("event.bill", **said)))
    if dated:
        count = len(dated) + data["count"] - len(data["events"])
        return _list(voice, voice.say("event.title"), [line for _, line in sorted(dated)], count)
    if data["date_from"] == data["date_to"]:
        return voice.say("event.none_that_day", day=voice.day(data["date_from"]))
    return voice.say("event.none_those_days" if data["date_to"] else "event.none")


def collections(voice: Voice, data: Data) -> str:
    if data["action"] == "list":
        lines = [": ".join(filter(None, [each["name"], each["description"]])) for each in data["collections"]]
        return _list(voice, voice.say("collection.title"), lines, len(lines)) if lines else voice.say("collection.none")
    name, fields = data["collection"]["name"], data["collection"]["fields"]
    if data["action"] == "get":
        lines = [_row(voice, fields, each["values"]) for each in data["rows"]]
        return _list(voice, f"{name}:", lines, data["count"]) if lines else voice.say("collection.empty", name=name)
    row = _row(voice, fields, data["row"]["values"]) if "row" in data else ""
    return voice.say(
        f"collection.{data['action']}", name=name, row=row, fields=voice.join([each["name"] for each in fields])
    )


def query(voice: Voice, data: Data) -> str:
    if data["action"] == "describe":
        return voice.say("query.sources", names=voice.join([_source(voice, each["name"]) for each in data["sources"]]))
    fields = [each for each in data["fields"] if each["name"] != "id"] or data["fields"]
    if data["source"] == "transactions" and set(_ENOUGH_OF_AN_ENTRY) <= {each["name"] for each in fields}:
        fields = [each for each in fields if each["name"] in _ENOUGH_OF_AN_ENTRY]
    lines, source = [_row(voice, fields, row) for row in data["rows"]], _source(voice, data["source"])
    if data["action"] != "query":
        return voice.say(f"query.{data['action']}", source=source, row=lines[0])
    if not any(lines):
        return voice.say("query.none")
    more = [voice.say("query.more")] if data["has_more"] or lines[_MOST_LINES:] else []
    return bullets(f"{capitalised(source)}:", [*filter(None, lines[:_MOST_LINES]), *more])


def _offer(tool: str) -> Callable[[Voice, Data], str]:
    """Nothing is cut short: the user is agreeing to each word that would be kept."""

    def offer(voice: Voice, given: Data) -> str:
        key = f"do_to.{tool}_{given.get('action')}"
        said = {name: value for name, value in given.items() if name != "action" and not name.endswith("id")}
        texts = list(dict.fromkeys(_texts(voice, {"subject": said.pop("subject", "")} | said, named=False)))
        action = voice.say(key if voice.can_say(key) else f"do.{tool}")
        return voice.say("offer.other", action=action, arguments=f" ({_BETWEEN.join(texts)})" if texts else "")

    return offer


def _texts(voice: Voice, given: Any, *, named: bool) -> list[str]:
    if isinstance(given, list):
        return [text for each in given for text in _texts(voice, each, named=False)]
    if not isinstance(given, Mapping):
        return [] if given in (None, "") else [_flag(voice, given) if isinstance(given, bool) else str(given)]
    return [
        f"{_label(voice, name)}: {text}" if named or isinstance(value, bool) or name == "remove_fields" else text
        for name, value in given.items()
        for text in _texts(voice, value, named=name in ("values", "data", "row"))
    ]


def _list(voice: Voice, heading: str, lines: Sequence[str], count: int) -> str:
    more = [voice.say("listed.more", count=count - _MOST_LINES)] if count > _MOST_LINES else []
    return bullets(heading, [*lines[:_MOST_LINES], *more])


def _contact(voice: Voice, contact: Data, *, whole: bool) -> str:
    birthday = contact["birthday"] and voice.say("contact.birthday", day=voice.date(contact["birthday"]))
    rest = [birthday, contact["notes"]] if whole else []
    return _BETWEEN.join(filter(None, [contact["name"], contact["phone"], contact["email"], *rest]))


def _event(voice: Voice, event: Data) -> str:
    start, end = event["starts_at"], event["ends_at"]
    when = _when(voice, start)
    if end and end != start:
        when += f" – {_clock(voice, end) if end[:_A_DAY] == start[:_A_DAY] else _when(voice, end)}"
    return _BETWEEN.join(filter(None, [capitalised(event["title"]), when, event["location"]]))


def _when(voice: Voice, iso: str) -> str:
    day = iso[:_A_DAY]
    is_near = abs((datetime.fromisoformat(day).date() - voice.today).days) <= 1
    named = voice.day(day) if is_near else voice.say("event.day", weekday=voice.weekday(day), date=voice.date(day))
    return f"{named}, {_clock(voice, iso)}" if iso != day else named


def _clock(voice: Voice, iso: str) -> str:
    return format_time(datetime.fromisoformat(iso).time(), voice.say("event.clock"), locale=voice.locale[:2])


def _row(voice: Voice, fields: Sequence[Data], values: Data) -> str:
    currencies = {
        each["name"]: each.get("currency_in", f"{each['name']}_currency") for each in fields if each["type"] == "money"
    }
    parts = []
    for field in fields:
        name, value = field["name"], values[field["name"]]
        if value in (None, "") or name in currencies.values():
            continue
        match field["type"]:
            case "money":
                currency = values[currencies[name]]
                minor = value if isinstance(value, int) else int(Decimal(value).scaleb(decimals(currency)))
                parts.append(voice.money(Money(minor, currency)))
            case "date" | "time":
                parts.append(_when(voice, value))
            case "number":
                parts.append(f"{_label(voice, name)}: {voice.number(str(value))}")
            case "boolean":
                parts.append(f"{_label(voice, name)}: {_flag(voice, value)}")
            case _:
                is_a_type = name == "type" and voice.can_say(f"type.{value}")
                parts.append(voice.say(f"type.{value}") if is_a_type else shorten(value))
    return _BETWEEN.join(parts)


def _flag(voice: Voice, value: bool) -> str:
    return voice.say("button.yes" if value else "button.no").lower()


def _label(voice: Voice, name: str) -> str:
    return voice.say(f"field.{name}") if voice.can_say(f"field.{name}") else name.replace("_", " ")


def _source(voice: Voice, name: str) -> str:
    return voice.say(f"source.{name}") if voice.can_say(f"source.{name}") else name


WORDING = {"manage_contact": contacts, "manage_event": events, "manage_collection": collections, "query_data": query}
OFFERS = {tool: _offer(tool) for tool in (*WORDING, "save_memory", "manage_memory")}
