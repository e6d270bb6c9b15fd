"""For a book in Mexican pesos, every `_minor` field also goes by `_mxn_cents`. Only the REST edge knows."""

from typing import Any

from accounts.errors import Invalid

MINOR, MXN_CENTS = "_minor", "_mxn_cents"


def renamed(data: Any, old: str, new: str, *, keep_old: bool = False) -> Any:
    """The same JSON, with one ending of field names changed for another at every depth."""
    if isinstance(data, list):
        return [renamed(item, old, new, keep_old=keep_old) for item in data]
    if not isinstance(data, dict):
        return data
    result = {}
    for name, value in data.items():
        value = renamed(value, old, new, keep_old=keep_old)
        # Dollar cents must not be called peso cents. A value is always in the book's currency.
        is_foreign = str(data.get("currency") or "MXN").upper() != "MXN" and not name.startswith("value")
        if not name.endswith(old) or is_foreign:
            result[name] = value
            continue
        twin = name.removesuffix(old) + new
        if data.get(twin, value) != value:
            raise Invalid(f"{name} and {twin} are the same field, and differ.", field=name)
        result |= {name: value, twin: value} if keep_old else {twin: value}
    return result


def in_pesos(patch: Any) -> Any:
    """A change to `amount_mxn_cents` says pesos, whatever currency the row was in."""
    return {"currency": "MXN", **patch} if isinstance(patch, dict) and f"amount{MXN_CENTS}" in patch else patch
