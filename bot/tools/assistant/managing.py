"""What the tools that take an `action` share."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, TypeVar, cast

from pydantic import model_validator

from accounts.errors import Invalid
from bot.tools.registry import Data, ToolContext, tool
from finance.fields import Arguments

_Model = TypeVar("_Model", bound=Arguments)
_Value = TypeVar("_Value")

READING = ("list", "get", "search", "find", "read")
MOST_LISTED = 100

_OTHER_NAMES = {"add": "create", "save": "create", "insert": "create", "edit": "update", "remove": "delete"}
_OTHER_NAMES |= {"search": "list", "find": "list", "read": "list", "run_now": "run"}


def _has_a_mark(context: ToolContext, data: Any) -> bool:
    """Whether anything in the data is marked as outside text."""
    if isinstance(data, Mapping):
        return data.get("is_outside") is True or _has_a_mark(context, list(data.values()))
    return isinstance(data, list) and any(_has_a_mark(context, each) for each in data)


manages = partial(tool, category="assistant", writes=True, reading_actions=READING, reads_outside=_has_a_mark)


class Managing(Arguments):
    @model_validator(mode="before")
    @classmethod
    def _as_callers_guess(cls, given: Any) -> Any:
        """An action may go by another name, and a row's fields may come nested."""
        if not isinstance(given, Mapping):
            return given
        flat = dict(given)
        for name in ("contact", "event", "job", "config", "patch"):
            if isinstance(flat.get(name), Mapping):
                flat = {**flat.pop(name), **flat} | {"action": given.get("action")}
        action = str(flat.get("action"))
        return flat | {"action": _OTHER_NAMES[action]} if action in _OTHER_NAMES else flat

    def part(self, model: type[_Model], *, without: str = "") -> _Model:
        """The fields that the model has, which are checked already."""
        given = {
            name: value for name, value in self.changes().items() if name in model.model_fields and name != without
        }
        for name, field in model.model_fields.items():
            if field.is_required():
                needed(given.get(name), name)
        return cast(_Model, model.model_construct(**given))


def needed(value: _Value | None, field: str) -> _Value:
    if value is None or value == "":
        raise Invalid(f"This action needs {field}.", field=field)
    return value


def listed(name: str, rows: Sequence[Any], show: Any) -> Data:
    return {name: [show(row).data() for row in rows[:MOST_LISTED]], "count": len(rows)}
