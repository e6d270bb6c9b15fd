"""Django's ASGI handler, for a site whose views and middleware are all synchronous."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any

from asgiref.sync import sync_to_async
from django.core import signals
from django.core.exceptions import RequestAborted
from django.core.handlers.asgi import ASGIHandler, get_script_prefix
from django.http import HttpRequest, HttpResponseBase
from django.urls import set_script_prefix

from bot.web import webhooks

_WEBHOOK_THREADS = 64  # at most: each starts when all others are busy, as while the database is away


class OneThreadHandler(ASGIHandler):
    """Takes a request to its thread once. Django's own goes there and back for each step of each middleware."""

    def __init__(self) -> None:
        super().__init__()
        self._webhook_threads = ThreadPoolExecutor(_WEBHOOK_THREADS, thread_name_prefix="webhook")

    def load_middleware(self, is_async: bool = False) -> None:
        super().load_middleware(is_async=False)

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await sync_to_async(self.get_response)(request)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["path"] in webhooks.BUSIEST:
            await self._handle_webhook(scope, receive, send)
        else:
            await super().__call__(scope, receive, send)

    async def _handle_webhook(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        """On threads that stay, as under WSGI. Any other request gets a new one, which costs more than a webhook."""
        try:
            body = await self.read_body(receive)
        except RequestAborted:
            return
        with body:
            response = await asyncio.wrap_future(self._webhook_threads.submit(self._respond, scope, body))
        await self.send_response(response, send)

    def _respond(self, scope: dict[str, Any], body: IO[bytes]) -> HttpResponseBase:
        set_script_prefix(get_script_prefix(scope))
        signals.request_started.send(sender=type(self), scope=scope)
        request, refusal = self.create_request(scope, body)
        response = self.get_response(request) if request else refusal
        assert response
        response.close()  # which gives the database's connection back
        return response
