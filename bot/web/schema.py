"""Gives each tool its own route in the OpenAPI schema, from its declaration."""

from copy import deepcopy
from typing import Any

from bot.tools import all_tools

_CALL_OPTIONS = {
    "thread_id": {"type": "string", "description": 'The conversation in which "last" is meant.'},
    "now_iso": {"type": "string", "format": "date-time", "description": "The call's now."},
}


def add_tools(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    any_tool = result["paths"].pop("/api/tools/{name}")["post"]
    for tool in all_tools():
        arguments = tool.arguments.model_json_schema(ref_template="#/components/schemas/{model}")
        result["components"]["schemas"] |= arguments.pop("$defs", {})
        arguments["properties"] |= _CALL_OPTIONS
        operation = deepcopy(any_tool) | {"operationId": tool.name, "description": tool.description}
        operation["parameters"] = [each for each in operation["parameters"] if each["in"] != "path"]
        operation["requestBody"] = {"content": {"application/json": {"schema": arguments}}}
        result["paths"][f"/api/tools/{tool.name}"] = {"post": operation}
    return result
