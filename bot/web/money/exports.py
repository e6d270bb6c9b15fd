import asyncio
from collections.abc import AsyncIterator
from typing import IO

from django.core.handlers.asgi import ASGIRequest
from django.http import FileResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts import rate_limits
from accounts.api.authentication import caller
from accounts.api.parsing import flag
from accounts.api.schema import A_FILE
from accounts.connections import release_connection
from bot.tools import exporting
from bot.web.negotiation import AnyAccept
from finance import books

_LIMIT = rate_limits.Limit(20, 60)
_CHUNK = 256 * 1024


class ExportView(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(
        parameters=[
            OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=exporting.FORMATS),
            OpenApiParameter("files", bool, description="In JSON, add the contents of the files that were sent."),
        ],
        responses=A_FILE,
    )
    def get(self, request: Request, kind: str) -> FileResponse:
        """The caller's data, as a file."""
        user = caller(request)
        rate_limits.enforce(f"export:{user.pk}", _LIMIT)
        access = books.access_of(user)
        name, media_type, file = exporting.export(access, kind, with_files=flag(request, "files", default=False))
        release_connection()
        response = FileResponse(file, as_attachment=True, filename=name, content_type=media_type)
        response["Cache-Control"] = "private, no-store"
        if isinstance(request._request, ASGIRequest):  # which would read a plain iterator whole into memory
            response.streaming_content = _chunks(file)
        return response


async def _chunks(file: IO[bytes]) -> AsyncIterator[bytes]:
    while chunk := await asyncio.to_thread(file.read, _CHUNK):
        yield chunk
