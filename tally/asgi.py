import os
from typing import Any

from django.core.asgi import get_asgi_application

from accounts.api.body_limit import BodyLimit

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tally.settings")

_http = BodyLimit(get_asgi_application())

from bot.web.chat import socket  # noqa: E402  (it needs the apps that the line above loads)


async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
    await (socket.application if scope["type"] == "websocket" else _http)(scope, receive, send)
