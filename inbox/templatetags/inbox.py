import json
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from django import template
from django.utils import timezone

register = template.Library()

_UNITS = (("y", 365 * 86_400), ("d", 86_400), ("h", 3600), ("m", 60))
_TELLING_ARGUMENTS = ("type", "amount", "currency", "category", "reason")


@register.filter
def indented_json(value: Any) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False)


@register.filter
def as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


@register.filter
def duration(seconds: float) -> str:
    """In its largest unit, as 5m or 3d."""
    return next((f"{int(seconds // size)}{unit}" for unit, size in _UNITS if seconds >= size), f"{int(seconds)}s")


@register.filter
def age(moment: datetime) -> str:
    seconds = (timezone.now() - moment).total_seconds()
    return duration(seconds) if seconds >= 60 else "now"


@register.filter
def in_words(name: str) -> str:
    return name.replace("_", " ").replace("-", " ")


@register.filter
def gist(call: Mapping[str, Any]) -> str:
    """The arguments by which a reviewer can tell at a glance whether a call is right."""
    arguments = call.get("arguments", {})
    arguments = arguments.get("patch", arguments)
    return " · ".join(str(arguments[name]).lower() for name in _TELLING_ARGUMENTS if name in arguments)


@register.filter
def flattened(value: Any) -> list[tuple[str, str]]:
    """Nested data as rows of a path and its text."""
    return list(_leaves(value, ""))


def _leaves(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(each, dict) for each in value)):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(each, f"{path}.{key}".lstrip("."))
    elif value not in (None, [], ""):
        yield path, ", ".join(map(str, value)) if isinstance(value, list) else str(value)


@register.filter
def city(zone: str) -> str:
    return zone.rpartition("/")[2].replace("_", " ")
