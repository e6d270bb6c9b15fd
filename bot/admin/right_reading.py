"""The form in which a reviewer says what a message should have been read as. Its fields come from the tools."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from accounts.errors import Invalid
from bot.learning import readings, reviews
from bot.tools import Tool, all_tools
from finance import built_in

_FIRST = ("category", "amount", "type", "posted_at", "description")  # what is corrected most
_LABELS = {"posted_at": "date", "date_iso": "date", "amount_minor": "amount, in minor units"}
_ROWS_OF_A_LIST = 4
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,][0-9]{3})+")  # 5.400 would pass as five and a bit
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,18}")


@dataclass(frozen=True)
class Field:
    path: str  # patch.amount, or parts.0.category
    label: str
    kind: str  # a JSON type, "date", "category", or "list of" a type
    choices: Sequence[str]
    is_main: bool  # shown even while empty
    help: str


def catalogue() -> dict[str, Any]:
    tools = {
        tool.name: {"description": tool.description, "fields": [asdict(field) for field in _fields(tool)]}
        for tool in all_tools()
    }
    categories = {key: list(category.names.values()) for key, category in built_in.CATEGORIES.items()}
    return {"tools": tools, "categories": categories}


def from_form(rows: Any) -> list[dict[str, Any]]:
    """Calls from the form's rows, each a tool's name and the texts of its fields."""
    if not (
        isinstance(rows, list) and all(isinstance(row, dict) and isinstance(row.get("fields"), dict) for row in rows)
    ):
        raise Invalid("The reading could not be read.", field="right_calls")
    calls = []
    for row in rows:
        tool = reviews.tool_named(row.get("name"))
        arguments: dict[str, Any] = {}
        for field in _fields(tool):
            if text := str(row["fields"].get(field.path) or "").strip():
                if field.kind == "number" and field.label != "rate" and _GROUPED.fullmatch(text):
                    raise Invalid(f"Write the {field.label} without marks between thousands.", field="right_calls")
                _put(arguments, field.path.split("."), _typed(text, field.kind))
        calls.append({"name": tool.name, "arguments": _with_lists(arguments)})
    return calls


def _fields(tool: Tool) -> list[Field]:
    def rank(field: Field) -> int:
        name = field.path.removeprefix("patch.")
        return _FIRST.index(name) if name in _FIRST else len(_FIRST)

    return sorted(_leaves(tool.parameters, tool.parameters.get("$defs", {}), (), is_required=True), key=rank)


def _leaves(
    schema: Any, definitions: Mapping[str, Any], path: tuple[str, ...], *, is_required: bool
) -> Iterator[Field]:
    hint, schema = schema.get("description", ""), _resolved(schema, definitions)
    items = _resolved(schema.get("items", {}), definitions)
    if "properties" in schema:
        for name, each in schema["properties"].items():
            required = is_required and name in schema.get("required", ())
            yield from _leaves(each, definitions, (*path, name), is_required=required)
    elif "properties" in items:
        for number in range(_ROWS_OF_A_LIST):
            yield from _leaves(items, definitions, (*path, str(number)), is_required=is_required and not number)
    elif path:
        name, kind = path[-1], schema.get("type", "string")
        kind = f"list of {items.get('type')}" if items else "date" if schema.get("format") == "date" else kind
        row = "".join(f" {int(step) + 1}" for step in path if step.isdecimal())
        yield Field(
            path=".".join(path),
            label=_LABELS.get(name, name.replace("_minor", ", in minor units").replace("_", " ")) + row,
            kind="category" if name == "category" else kind,
            choices=["true", "false"] if kind == "boolean" else [str(each) for each in schema.get("enum", ())],
            is_main=is_required or (name in _FIRST and not row),
            help=hint,
        )


def _resolved(schema: Any, definitions: Mapping[str, Any]) -> Any:
    if "$ref" in schema:
        return _resolved(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    return _resolved(schema["anyOf"][0], definitions) if "anyOf" in schema else schema


def _typed(text: str, kind: str) -> Any:
    """Amounts stay text, as the parser gives them. What is not of its kind is left for the tool to refuse."""
    if kind.startswith("list of "):
        return [_typed(each.strip(), kind.removeprefix("list of ")) for each in text.split(",") if each.strip()]
    if kind == "integer" and _WHOLE_NUMBER.fullmatch(text):
        return int(text)
    if kind == "boolean":
        return {"true": True, "false": False}.get(text, text)
    if kind == "category":
        return readings.category_key(text) or text
    return text


def _put(arguments: dict[str, Any], path: Sequence[str], value: Any) -> None:
    for step in path[:-1]:
        arguments = arguments.setdefault(step, {})
    arguments[path[-1]] = value


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if value and all(key.isdecimal() for key in value):
        return [_with_lists(each) for _, each in sorted(value.items())]
    return {key: _with_lists(each) for key, each in value.items()}
