"""A tool is declared once: a typed function, from which its schema, checks and help all come."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from django.utils.functional import cached_property
from pydantic import BaseModel, create_model
from pydantic_core import to_jsonable_python

from accounts.errors import NotFound
from accounts.models import User
from accounts.plans import Plan
from bot.tools.traits import ForModels, Traits
from finance.access import Access
from finance.fields import Arguments

Data = dict[str, Any]
ToolContext = Access  # who is calling, and when

_Function = TypeVar("_Function", bound=Callable[..., Data])


class ToolNotFound(NotFound):
    code = "TOOL_NOT_FOUND"


@dataclass(frozen=True)
class Tool(Traits):
    function: Callable[..., Data]

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def description(self) -> str:
        return " ".join((self.function.__doc__ or "").split())

    @cached_property
    def arguments(self) -> type[BaseModel]:
        """The signature as a model. A sole parameter named `given` is that model already."""
        parameters = self._parameters
        if self._takes_a_model:
            return cast(type[BaseModel], parameters[0].annotation)
        fields: dict[str, Any] = {
            each.name: (each.annotation, ... if each.default is each.empty else each.default) for each in parameters
        }
        return create_model(self.name, __base__=Arguments, **fields)

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return self.arguments.model_json_schema()

    @property
    def is_on_offer(self) -> bool:
        return self.is_set_up()

    @property
    def always_writes(self) -> bool:
        return self.writes and not self.reading_actions

    def is_available_to(self, user: User) -> bool:
        return self.is_on_offer and Plan(user.plan).includes(self.plan)

    def asks_first(self, context: ToolContext) -> bool:
        source = context.actor.source
        is_barred_over_mcp = self.for_models is ForModels.BARRED and source == "mcp"
        return self.needs_confirmation or (self.preview_binds and source != "api") or is_barred_over_mcp

    def writes_with(self, arguments: Mapping[str, Any]) -> bool:
        if not (self.writes and self.reading_actions):
            return self.writes
        return arguments.get("action", self.arguments.model_fields["action"].default) not in self.reading_actions

    def may_run_for_a_model(self, context: ToolContext) -> bool:
        is_barred = self.for_models is ForModels.BARRED and not self.asks_first(context)
        return not (is_barred or self.withheld_if(context.user))

    def has_outside_text(self, context: ToolContext, data: Data) -> bool:
        reads_outside = self.reads_outside(context, data) if callable(self.reads_outside) else self.reads_outside
        return reads_outside or self.quotes_people

    def call(self, context: ToolContext, arguments: BaseModel) -> Data:
        given = {"given": arguments} if self._takes_a_model else dict(arguments)
        data = self.function(context, **given)
        if self.undoable and data.get("stored", True):
            data["batch_id"] = context.actor.batch.hex
        return dict(to_jsonable_python(data))

    @cached_property
    def _parameters(self) -> list[inspect.Parameter]:
        _context, *parameters = inspect.signature(self.function, eval_str=True).parameters.values()
        return parameters

    @property
    def _takes_a_model(self) -> bool:
        return [each.name for each in self._parameters] == ["given"]


_tools: dict[str, Tool] = {}


class tool(Traits):
    """Declares a tool. Its function takes a ToolContext first, and returns data, never wording."""

    def __call__(self, function: _Function) -> _Function:
        declared = Tool(function, **vars(self))
        if declared.name in _tools:
            raise ValueError(f"The tool {declared.name} is declared twice.")
        if not declared.description:
            raise ValueError(f"The tool {declared.name} needs a docstring, which is its description.")
        if self.writes and self.cache_seconds:
            raise ValueError(f"The tool {declared.name} writes, so it cannot be cached.")
        _tools[declared.name] = declared
        return function


def all_tools() -> list[Tool]:
    return list(_tools.values())


def offered_tools() -> list[Tool]:
    return [each for each in _tools.values() if each.is_on_offer]


def is_a_write(name: str, arguments: Mapping[str, Any]) -> bool:
    return name in _tools and _tools[name].writes_with(arguments)


def is_slow(name: str) -> bool:
    return name in _tools and (_tools[name].is_slow or _tools[name].sends_out)


def get_tool(name: str) -> Tool:
    if name not in _tools:
        raise ToolNotFound("No tool has this name. GET /api/tools lists them.")
    return _tools[name]
