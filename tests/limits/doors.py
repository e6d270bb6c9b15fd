"""The ways into Tally. A chat's door gives what the sender is told, and a tool's gives its whole answer."""

import json

import pytest
from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator

from accounts import sign_ins
from tally.asgi import application
from tests.people import Program

CHATS = ["web", "stream", pytest.param("socket", marks=pytest.mark.django_db(transaction=True))]
CHANNELS = ["telegram", "whatsapp"]


def chat_door(request, name):
    """Ana says something there, and this gives the reply or the refusal's message."""
    if name in CHANNELS:
        return request.getfixturevalue("chat" if name == "telegram" else "whatsapp_chat").says
    ana, send = request.getfixturevalue("ana"), {"web": _posted, "stream": _streamed, "socket": _framed}[name]

    def says(message, **fields):
        answer = send(ana, {"message": message, **fields})
        return answer["reply"] if "reply" in answer else answer["error"]["message"]

    return says


def _posted(person, body):
    return person.post("/chat", body).json()


def _streamed(person, body):
    response = person.post("/chat/stream", body)
    return _last_event(response) if response.streaming else response.json()


@async_to_sync
async def _last_event(response):
    *_, last = [piece async for piece in response.streaming_content]
    return json.loads(last.partition(b"data: ")[2])


def _framed(person, body):
    return _exchange(sign_ins.open_sign_in(person.user).access, json.dumps(body))


@async_to_sync
async def _exchange(token, frame):
    scope = {"type": "websocket", "path": "/ws", "headers": [(b"authorization", f"Bearer {token}".encode())]}
    line = ApplicationCommunicator(application, scope)
    await line.send_input({"type": "websocket.connect"})
    assert (await line.receive_output(20))["type"] == "websocket.accept"
    await line.send_input({"type": "websocket.receive", "text": frame})
    while (event := json.loads((await line.receive_output(20))["text"]))["type"] == "chunk":
        pass
    await line.send_input({"type": "websocket.disconnect"})
    await line.wait(20)
    return event


def over_rest(person, tool, /, **arguments):
    return person.post(f"/api/tools/{tool}", arguments).json()


def over_mcp(person, tool, /, **arguments):
    response = Program(person.user).post("/mcp", mcp_call(tool, arguments), headers=MCP_HEADERS)
    return response.json()["result"]["structuredContent"]


MCP_HEADERS = {"Accept": "application/json, text/event-stream"}


def mcp_call(tool, arguments):
    return {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": tool, "arguments": arguments}}


def refusal(answer):
    """Its code and its field."""
    return answer["error"]["code"], answer["error"]["details"].get("field")
