"""OpenAI's Responses API, which is the only way to give some of its models tools while they reason."""

import json
from typing import TYPE_CHECKING, Any

from bot.llm.endpoints import Endpoint
from bot.llm.exchange import Completion, Json, Listener, ModelFailed, Request, Usage, spoken

if TYPE_CHECKING:
    from openai import AsyncOpenAI


async def complete(
    client: "AsyncOpenAI", endpoint: Endpoint, request: Request, effort: str, listener: Listener | None
) -> Completion:
    """The answer comes whole, so the listener is not used."""
    body: Json = {
        "model": endpoint.model,
        "input": [item for message in request.messages for item in _items(endpoint, message)],
        "tools": [{"type": "function", **tool, "strict": False} for tool in request.tools],
        "store": False,  # by default OpenAI keeps the conversation
        "include": ["reasoning.encrypted_content"],
    }
    body |= {"reasoning": {"effort": effort}} if effort else {}
    answer = json.loads((await client.responses.with_raw_response.create(**body)).content)
    usage = Usage.reported(answer.get("usage"), "input_tokens", "output_tokens")
    if answer["status"] != "completed":
        raise ModelFailed(f"The answer ended early: {answer['status']}.", is_outage=False, usage=usage)
    output = answer["output"]
    text = spoken([part for item in output if item["type"] == "message" for part in item["content"]])
    calls = [
        {"id": item["call_id"], "type": "function", "function": {name: item[name] for name in ("name", "arguments")}}
        for item in output
        if item["type"] == "function_call"
    ]
    return Completion(text, calls, usage, output)


def _items(endpoint: Endpoint, message: Json) -> list[Json]:
    if message["role"] == "tool":
        return [{"type": "function_call_output", "call_id": message["tool_call_id"], "output": message["content"]}]
    if message.get("items") and message["by"] == endpoint.label:
        return list(message["items"])
    if calls := message.get("tool_calls"):
        return [{"type": "function_call", "call_id": call["id"], **call["function"]} for call in calls]
    content = message["content"]
    return [{"role": message["role"], "content": content if isinstance(content, str) else list(map(_part, content))}]


def _part(part: Json) -> dict[str, Any]:
    if part["type"] == "image_url":
        return {"type": "input_image", "image_url": part["image_url"]["url"]}
    return {"type": "input_text", "text": part["text"]}
