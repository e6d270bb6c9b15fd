"""Pydantic models in the OpenAPI schema.

drf-spectacular's own extension describes a request as if it were a reply, which loses aliases and decimals given as
numbers, and it lets two models of one name replace each other in silence.
"""

import json
import re
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentIdentity, ComponentRegistry, ResolvedComponent
from drf_spectacular.utils import Direction
from pydantic import BaseModel


class PydanticModels(OpenApiSerializerExtension):  # type: ignore[no-untyped-call]
    target_class = "pydantic.BaseModel"
    match_subclasses = True
    priority = 1

    def get_name(self, auto_schema: AutoSchema, direction: Direction) -> str:
        return str(self.target.__name__)

    def get_identity(self, auto_schema: AutoSchema, direction: Direction) -> Any:
        return _identity(self.map_serializer(auto_schema, direction))

    def map_serializer(self, auto_schema: AutoSchema, direction: Direction) -> dict[str, Any]:
        return described(self.target, direction, auto_schema.registry)


def described(model: type[BaseModel], direction: Direction, registry: ComponentRegistry) -> dict[str, Any]:
    """The model's schema. Those that it refers to are registered."""
    is_request = direction == "request"
    schema = model.model_json_schema(mode="validation" if is_request else "serialization")
    names = {
        name: name + ("Request" if is_request and "properties" in part else "")
        for name, part in schema.get("$defs", {}).items()
    }
    text = re.sub(r'"#/\$defs/([^"]+)"', lambda ref: f'"#/components/schemas/{names[ref[1]]}"', json.dumps(schema))
    tidy: dict[str, Any] = json.loads(text, object_hook=_without_title)
    for name, part in tidy.pop("$defs", {}).items():
        register(registry, ResolvedComponent.SCHEMA, names[name], part)
    return tidy


def register(registry: ComponentRegistry, kind: str, name: str, part: dict[str, Any]) -> None:
    """drf-spectacular warns if another part has this name."""
    registry.register_on_missing(ResolvedComponent(name, kind, part, _identity(part)))  # type: ignore[no-untyped-call]


def _identity(schema: dict[str, Any]) -> ComponentIdentity:
    return ComponentIdentity(json.dumps(schema, sort_keys=True))  # type: ignore[no-untyped-call]


def _without_title(part: dict[str, Any]) -> dict[str, Any]:
    """A title only repeats a name, and code generators make a type of each. A field called "title" is no string."""
    return {key: value for key, value in part.items() if not (key == "title" and isinstance(value, str))}
