"""The short way that webhooks take through the server."""

import json
import threading

import pytest
from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator
from django.core import signals

from bot.models import InboundMessage
from tally.asgi import application

pytestmark = pytest.mark.django_db(transaction=True)


@async_to_sync
async def post(path, body, headers, *, hangs_up=False):
    """The status, the headers and the body. None if nothing was answered."""
    headers = {"Host": "testserver", "Content-Type": "application/json"} | headers
    encoded = [(name.lower().encode(), value.encode()) for name, value in headers.items()]
    server = ApplicationCommunicator(application, {"type": "http", "method": "POST", "path": path, "headers": encoded})
    await server.send_input({"type": "http.request", "body": body, "more_body": hangs_up})
    if hangs_up:
        await server.send_input({"type": "http.disconnect"})
    await server.wait(20)
    if await server.receive_nothing(0):
        return None
    start, end = await server.receive_output(), await server.receive_output()
    return start["status"], dict(start["headers"]), end["body"]


@pytest.fixture(params=["chat", "whatsapp_chat"])
def delivery(request):
    chat = request.getfixturevalue(request.param)
    return chat.service.webhook_request(chat.service.message(chat.id, "pan 900"))


def test_a_delivery_is_stored_once_and_each_request_gives_its_connection_back(delivery):
    finished = []

    def note(**_):
        finished.append(threading.current_thread().name)

    signals.request_finished.connect(note)
    try:
        answers = [post(*delivery) for _ in range(2)]
    finally:
        signals.request_finished.disconnect(note)

    for status, headers, body in answers:
        assert (status, json.loads(body), int(headers[b"Content-Length"])) == (200, {"ok": True}, len(body))
        assert headers[b"X-Content-Type-Options"] == b"nosniff"
    assert InboundMessage.objects.get().text == "pan 900"
    assert [name.partition("_")[0] for name in finished] == ["webhook", "webhook"]


def test_nothing_is_stored_without_the_secret_for_another_host_or_from_half_a_body(delivery):
    path, body, headers = delivery

    assert post(path, body, {})[0] == 403
    assert post(path, body, headers | {"Host": "elsewhere.example"})[0] == 400
    assert post(path, body[:20], headers, hangs_up=True) is None
    assert not InboundMessage.objects.exists()
