from typing import Any, Literal

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from pydantic import BaseModel

from accounts.api.envelope import only_get
from bot.pipeline.health import report
from inbox.api.responses import MessageQueue


class Health(BaseModel, defer_build=True):
    """The reply, for the schema. A part is `ok`, `down`, `unknown` or `off` (not set up). A database may be `full`."""

    ok: Literal[True]
    status: Literal["ok", "degraded"]
    database: str
    redis: str
    workers: str
    telegram: str
    whatsapp: str
    llm: dict[str, Any]
    maintenance: bool
    queue: MessageQueue


@only_get
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"ok": True, **report()})
