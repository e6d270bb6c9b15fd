"""/chat/stream: a turn as server-sent events."""

import json
from collections.abc import AsyncIterator

from django.http import StreamingHttpResponse
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts.connections import release_connection
from bot.pipeline import converse
from bot.web.chat import events
from bot.web.chat.turns import ChatSerializer, message_of
from bot.web.negotiation import AnyAccept

_EVENT = {
    "type": "object",
    "properties": {
        "event": {"enum": ["chunk", "done", "error"]},
        "data": {"type": "string", "contentMediaType": "application/json"},
    },
    "required": ["event", "data"],
}


@extend_schema(
    request=ChatSerializer,
    responses={(200, "text/event-stream"): OpenApiResponse(_EVENT, "`chunk` events, and then `done` or `error`.")},
)
class StreamView(APIView):
    content_negotiation_class = AnyAccept

    def post(self, request: Request) -> StreamingHttpResponse:
        """As /chat, as server-sent events. A message that is refused gets the usual error, and no stream."""
        accepted = converse.accept(message_of(request))
        release_connection()
        headers = {
            "Cache-Control": "no-store",
            "X-Accel-Buffering": "no",  # or nginx would hold the events back
            "X-Correlation-ID": str(accepted.row.correlation_id),
        }
        return StreamingHttpResponse(_framed(accepted), content_type="text/event-stream", headers=headers)


async def _framed(accepted: converse.Accepted) -> AsyncIterator[str]:
    async for event in events.of_turn(accepted):
        yield f"event: {event['type']}\ndata: {json.dumps(event)}\n\n"
