"""A tool's JSON Schema, cut to what a model needs. Pydantic's own is three times the size, and Gemini refuses parts."""

from collections.abc import Mapping
from typing import Any

from bot.llm.exchange import Json

_KEPT = ("type", "description", "enum", "required")
_FORMATS = {"date": "YYYY-MM-DD.", r"^\d{4}-\d{2}$": "YYYY-MM."}


def compact(schema: Mapping[str, Any]) -> Json:
    return {"properties": {}} | _compact(schema, schema.get("$defs", {})) | {"type": "object"}


def _compact(schema: Mapping[str, Any], definitions: Mapping[str, Any]) -> Json:
    if "$ref" in schema:
        target = definitions[schema["$ref"].rpartition("/")[2]]
        return _compact(_without(target, "description") | _without(schema, "$ref"), definitions)
    if "anyOf" in schema:  # "or null", or a decimal as a number or a string: the first will do
        return _compact(schema["anyOf"][0] | _without(schema, "anyOf"), definitions)
    kept = {name: schema[name] for name in _KEPT if name in schema}
    if "const" in schema and isinstance(schema["const"], str):
        kept["enum"] = [schema["const"]]
    if hint := _FORMATS.get(schema.get("format") or schema.get("pattern", "")):
        kept["description"] = f"{hint} {kept.get('description', '')}".strip()
    if "items" in schema:
        kept["items"] = _compact(schema["items"], definitions)
    if "properties" in schema:
        kept["properties"] = {name: _compact(each, definitions) for name, each in schema["properties"].items()}
    return kept


def _without(schema: Mapping[str, Any], key: str) -> Json:
    return {name: value for name, value in schema.items() if name != key}
