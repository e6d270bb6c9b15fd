import os
from typing import Any

import django

from accounts.api.body_limit import BodyLimit

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tally.settings")
django.setup(set_prefix=False)

# These need the apps that the line above loads.
from bot.web.chat import socket  # noqa: E402
from tally.handler import OneThreadHandler  # noqa: E402

_http = BodyLimit(OneThreadHandler())


async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
    await (socket.application if scope["type"] == "websocket" else _http)(scope, receive, send)
