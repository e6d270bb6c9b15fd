"""Chat Completions, as OpenAI, Gemini and local servers speak it."""

import json
import uuid
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bot.llm.endpoints import Endpoint
from bot.llm.exchange import LONGEST_ANSWER, Completion, Json, Listener, ModelFailed, Request, Usage, spoken

if TYPE_CHECKING:
    from openai import AsyncOpenAI

# What Gemini takes in place of a signature, on a call that another model made.
_NO_SIGNATURE = {"extra_content": {"google": {"thought_signature": "skip_thought_signature_validator"}}}
_UNFINISHED = ("length", "content_filter")


async def complete(
    client: "AsyncOpenAI", endpoint: Endpoint, request: Request, effort: str, listener: Listener | None
) -> Completion:
    # No optional parameter is sent unless it is set: each is refused by some current model.
    body: Json = {"model": endpoint.model, "messages": [_for(endpoint, message) for message in request.messages]}
    body |= {"tools": [{"type": "function", "function": tool} for tool in request.tools]} if request.tools else {}
    body |= {"reasoning_effort": effort} if effort else {}
    if listener:
        return await _streamed(client, body, listener)
    answer = json.loads((await client.chat.completions.with_raw_response.create(**body)).content)
    choice = answer["choices"][0]
    return _completion(choice["message"], choice.get("finish_reason"), answer.get("usage"))


async def _streamed(client: "AsyncOpenAI", body: Json, listener: Listener) -> Completion:
    message: Json = {"content": "", "tool_calls": []}
    finish_reason = usage = None
    async with await client.chat.completions.create(**body, stream=True, stream_options={"include_usage": True}) as sse:
        async for event in sse:
            chunk = event.model_dump(warnings=False, exclude_none=True)
            usage = chunk.get("usage") or usage
            for choice in chunk.get("choices", [])[:1]:
                finish_reason = choice.get("finish_reason") or finish_reason
                _absorb(message, delta := choice.get("delta", {}))
                if delta.get("content") and not message["tool_calls"]:
                    listener(spoken(message["content"]))
    if not finish_reason:  # the client raises nothing when a stream just ends
        raise ModelFailed("The stream was cut short.")
    return _completion(message, finish_reason, usage)


def _absorb(message: Json, delta: Mapping[str, Any]) -> None:
    message["content"] += delta.get("content", "")
    message["refusal"] = message.get("refusal") or delta.get("refusal")
    for piece in delta.get("tool_calls", []):
        call = _call_for(message["tool_calls"], piece)
        for name in ("name", "arguments"):
            call["function"][name] += piece.get("function", {}).get(name, "")
        call |= {name: value for name, value in piece.items() if value != "" and name != "function"}
    if len(message["content"]) > LONGEST_ANSWER:
        raise ModelFailed("The answer does not end.", is_outage=False)


def _call_for(calls: list[Json], piece: Mapping[str, Any]) -> Json:
    """Gemini gives no index, or the same one each time, so a new id also starts a new call."""
    same = [call for call in calls if piece.get("index") in (None, call.get("index"))]
    same = [call for call in same if not piece.get("id") or call.get("id") in (None, piece["id"])]
    if not same:
        calls.append({"function": {"name": "", "arguments": ""}})
    return (same or calls)[-1]


def _completion(message: Mapping[str, Any], finish_reason: str | None, reported: object) -> Completion:
    usage = Usage.reported(reported, "prompt_tokens", "completion_tokens")
    if finish_reason in _UNFINISHED or message.get("refusal"):
        raise ModelFailed(f"The answer ended early: {finish_reason}.", is_outage=False, usage=usage)
    # Told by the calls themselves, since Gemini ends with "stop" all the same.
    return Completion(spoken(message.get("content")), list(map(_whole, message.get("tool_calls") or ())), usage)


def _whole(call: Mapping[str, Any]) -> Json:
    arguments = call["function"].get("arguments") or "{}"
    function = {
        "name": str(call["function"]["name"]),
        "arguments": arguments if isinstance(arguments, str) else json.dumps(arguments),
    }
    kept = {name: value for name, value in call.items() if name != "index"}
    return kept | {
        "id": str(call.get("id") or f"call_{uuid.uuid4().hex[:24]}"),
        "type": "function",
        "function": function,
    }


def _for(endpoint: Endpoint, message: Json) -> Json:
    plain = {name: value for name, value in message.items() if name not in ("by", "items")}
    if "by" in message and message["by"] != endpoint.label:
        plain["tool_calls"] = _from_another_model(endpoint, message["tool_calls"])
    return plain


def _from_another_model(endpoint: Endpoint, calls: Sequence[Json]) -> list[Json]:
    signature = _NO_SIGNATURE if endpoint.is_gemini else {}
    return [{name: call[name] for name in ("id", "type", "function")} | signature for call in calls]
