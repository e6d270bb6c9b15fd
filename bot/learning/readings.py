"""Whether two readings of a message come to the same thing."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any

from bot import language
from bot.tools import all_tools
from finance import built_in, names
from finance.models import CategoryType
from inbox.models import Trace

Calls = Sequence[Mapping[str, Any]]  # each with a name and arguments

ENTRY = "register_transaction"
SMALL_TALK = frozenset({"unknown", "greeting", "ask_app_info"})
ROW_IDS = frozenset({"transaction_id", "batch_id", "recurring_id", "user_id"})  # they mean nothing in another book

_KEYS = {names.fold(name): key for key, each in built_in.CATEGORIES.items() for name in (key, *each.names.values())}


def category_key(name: object) -> str | None:
    """The key of a built-in category, from the key or from its name in any language."""
    return _KEYS.get(names.fold(str(name)))


def calls_of(reading: language.Reading) -> Calls:
    """What would run. A reading that is only offered runs nothing."""
    return [] if reading.needs_yes else [{"name": call.name, "arguments": call.arguments} for call in reading.calls]


def calls_in(trace: Trace | None) -> Calls:
    """The same, of a turn that was taken."""
    return trace.reading.get("calls", []) if trace and not trace.reading.get("needs_yes") else []


def agrees(right: Calls, given: Calls, *, today: date, currency: str) -> bool:
    """Every right call was made, and nothing else was written. One look more at the data does no harm."""
    spare = [_normal(call, today, currency) for call in given]
    for call in right:
        if call["name"] != "unknown":
            wanted = _normal(call, today, currency)
            match = next((each for each in spare if _fits(wanted, each)), None)
            if not match:
                return False
            spare.remove(match)
    writers = {tool.name for tool in all_tools() if tool.writes}
    return not any(name in writers for name, _ in spare)


def contrast(right: Calls, given: Calls, *, today: date, currency: str) -> str:
    """How two readings that do not agree differ: by their arguments alone, if they call the same tools."""
    if [call["name"] for call in right] != [call["name"] for call in given]:
        return f"read as {describe(given)}, expected {describe(right)}"
    pairs = ([_normal(call, today, currency)[1] for call in pair] for pair in zip(right, given, strict=True))
    return "; ".join(
        f"{name} {made.get(name, 'missing')}, expected {value}"
        for wanted, made in pairs
        for name, value in wanted.items()
        if made.get(name) != value
    )


def describe(calls: Calls) -> str:
    def arguments(call: Mapping[str, Any]) -> str:
        return ", ".join(f"{name}={value}" for name, value in (call.get("arguments") or {}).items())

    return "; ".join(f"{call['name']}({arguments(call)})" for call in calls) or "nothing"


def entry_type(arguments: Mapping[str, Any]) -> str:
    category = built_in.CATEGORIES.get(category_key(arguments.get("category")) or "")
    by_category = "INCOME" if category and category.type == CategoryType.INCOME else "EXPENSE"
    return str(arguments.get("type") or by_category).upper()


def _normal(call: Mapping[str, Any], today: date, currency: str) -> tuple[str, dict[str, Any]]:
    arguments = _plain(call.get("arguments") or {})
    if call["name"] == ENTRY:
        defaults = {"posted_at": today.isoformat(), "currency": currency, "type": entry_type(arguments)}
        arguments = _plain(defaults) | arguments
    return call["name"], arguments


def _fits(wanted: tuple[str, dict[str, Any]], given: tuple[str, dict[str, Any]]) -> bool:
    """An argument that the right reading leaves out was not in question."""
    return wanted[0] == given[0] and all(given[1].get(name) == value for name, value in wanted[1].items())


def _plain(value: Any, name: str = "") -> Any:
    if isinstance(value, Mapping):
        told = ((key, item) for key, item in value.items() if item not in (None, "", []))
        return {key: _plain(item, key) for key, item in told if key != "description" and key not in ROW_IDS}
    if isinstance(value, list | tuple):
        return [_plain(item, name) for item in value]
    if isinstance(value, bool):
        return value
    if name == "category" and (key := category_key(value)):
        return key
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        return names.fold(str(value))
    return number if number.is_finite() else names.fold(str(value))
