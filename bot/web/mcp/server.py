"""Hands one request to the SDK. Nothing outlives the request, so any instance can take the next."""

from collections.abc import MutableMapping
from typing import Any

import anyio
from asgiref.sync import async_to_sync, sync_to_async
from django.conf import settings
from django.http import HttpResponse
from mcp import types
from mcp.server import Server, ServerRequestContext
from mcp.server.streamable_http_manager import StreamableHTTPSessionManager
from mcp.types.version import MODERN_PROTOCOL_VERSIONS
from rest_framework.request import Request

from bot.tools import ToolContext
from bot.web.mcp import calling, listing

_Event = MutableMapping[str, Any]
_FORMS = types.ClientCapabilities(elicitation=types.ElicitationCapability(form=types.FormElicitationCapability()))


def respond(request: Request, context: ToolContext) -> HttpResponse:
    headers = [(name.lower().encode(), value.encode("latin-1", "replace")) for name, value in request.headers.items()]
    scope = {"type": "http", "method": "POST", "path": request.path, "query_string": b"", "headers": headers}
    start, *rest = async_to_sync(_exchange)(_server(request, context), scope, request.body)
    response = HttpResponse(b"".join(event.get("body", b"") for event in rest), status=start["status"])
    for name, value in start["headers"]:
        response[name.decode()] = value.decode()
    response["Cache-Control"] = "no-store"
    return response


def _server(request: Request, context: ToolContext) -> Server[Any]:
    async def list_tools(_: ServerRequestContext[Any], params: Any) -> types.ListToolsResult:
        return types.ListToolsResult(tools=await sync_to_async(listing.tools_for)(context))

    async def call_tool(call: ServerRequestContext[Any], params: types.CallToolRequestParams) -> calling.Result:
        # An older client is asked over an open stream, which a server without sessions does not have.
        can_ask = call.protocol_version in MODERN_PROTOCOL_VERSIONS and call.session.check_client_capability(_FORMS)
        return await sync_to_async(calling.call)(request, context, params, can_ask=can_ask)

    return Server(
        "tally",
        title="Tally",
        version=str(settings.SPECTACULAR_SETTINGS["VERSION"]),
        website_url=settings.SITE_URL,
        instructions=listing.instructions(context),
        get_tool_input_schema=lambda name: None,  # no argument travels in a header
        on_list_tools=list_tools,
        on_call_tool=call_tool,
    )


async def _exchange(server: Server[Any], scope: _Event, body: bytes) -> list[_Event]:
    waiting: list[_Event] = [{"type": "http.request", "body": body}]
    sent: list[_Event] = []

    async def receive() -> _Event:
        if not waiting:
            await anyio.sleep_forever()  # a call runs to its end, whether or not its client stays
        return waiting.pop()

    async def send(event: _Event) -> None:
        sent.append(event)

    manager = StreamableHTTPSessionManager(server, json_response=True, stateless=True)
    async with manager.run():
        await manager.handle_request(scope, receive, send)
    return sent
