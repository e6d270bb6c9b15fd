"""A tool's result, as a model reads it."""

from collections.abc import Mapping
from typing import Any

from bot.llm.briefing import as_json, as_outside
from bot.results import ToolResult
from finance.money import Money

LOADED = "They are now on offer."
REPEATED = "Not run: this was done already. Answer the user now."

_OF_NO_USE = ("batch_id", "batch", "created_at", "updated_at", "source", "tools", "category_type", "category_key")


def of_result(result: ToolResult, plain_reply: str, currency: str) -> str:
    """The plain reply comes first: it has the figures as they should be written, and survives a cut."""
    if result.error:
        return as_json({"ok": False, "error": result.error.code, "message": result.error.message})
    told = as_json({"ok": True, "plain_reply": plain_reply, "data": _trimmed(result.data, currency)})
    return as_outside(told) if result.is_outside else told


def _trimmed(value: Any, currency: str) -> Any:
    """Without what is empty, and with money in major units, which is how a model will repeat it."""
    if isinstance(value, list):
        return [_trimmed(each, currency) for each in value]
    if not isinstance(value, Mapping):
        return value
    currency = value.get("currency") or currency
    trimmed = {}
    for name, inner in value.items():
        if name.endswith("_minor") and isinstance(inner, int):
            trimmed[name.removesuffix("_minor")] = f"{Money(inner, currency).major:f}"
        elif name not in _OF_NO_USE and inner not in (None, "", [], {}):
            trimmed[name] = _trimmed(inner, currency)
    return trimmed
