"""Calls to the Graph API."""

import logging
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.core.cache import cache
from urllib3.exceptions import LocationParseError
from urllib3.util import parse_url

from bot.channels import transport
from bot.channels.base import File
from bot.channels.errors import FetchError
from bot.channels.whatsapp.errors import GraphError

NAME = "whatsapp"

logger = logging.getLogger(__name__)

_MEDIA_DOMAINS = (".fbsbx.com", ".facebook.com", ".fbcdn.net", ".whatsapp.net")
_NUMBER_SECONDS = 86_400


def is_set_up() -> bool:
    return bool(settings.WHATSAPP_TOKEN and settings.WHATSAPP_PHONE_NUMBER_ID and settings.WHATSAPP_GRAPH_API_BASE)


def post_message(payload: Mapping[str, Any], *, timeout: float = 10) -> dict[str, Any]:
    body = {"messaging_product": "whatsapp", **payload}
    return _call("POST", f"{settings.WHATSAPP_PHONE_NUMBER_ID}/messages", timeout, json=body)


def upload(file: File) -> str:
    """Gives the id by which a message can carry it."""
    form = {"messaging_product": "whatsapp", "type": file.media_type}
    files = {"file": (file.name, file.content, file.media_type)}
    path = f"{settings.WHATSAPP_PHONE_NUMBER_ID}/media"
    return str(_call("POST", path, transport.UPLOAD_TIMEOUT, data=form, files=files)["id"])


def describe(object_id: str) -> dict[str, Any]:
    """A piece of media, or the business's number."""
    return _call("GET", quote(object_id, safe=""), 10)


def download(address: str) -> bytes:
    if not may_have_the_token(address):
        raise FetchError("WhatsApp: the file is on a host that is not Meta's", final=True)
    return transport.download(address, _authorization())


def may_have_the_token(address: str) -> bool:
    try:
        # The parser of the library that will connect, so that both see the same host.
        url, base = parse_url(address), parse_url(settings.WHATSAPP_GRAPH_API_BASE)
    except LocationParseError:
        return False
    if not url.host or url.auth:
        return False
    is_metas = url.scheme == "https" and url.port in (None, 443) and url.host.endswith(_MEDIA_DOMAINS)
    return is_metas or (url.scheme, url.host, url.port) == (base.scheme, base.host, base.port)


def own_number() -> str:
    """The digits that people write to. Empty while they cannot be learned."""
    if not cache.get(_number_key()):
        try:
            remember_own_number(str(describe(settings.WHATSAPP_PHONE_NUMBER_ID).get("display_phone_number", "")))
        except GraphError as error:
            logger.warning("The business's number is unknown: %s", error)
    return str(cache.get(_number_key(), ""))


def remember_own_number(displayed: str) -> None:
    if digits := re.sub(r"[^0-9]", "", displayed):
        cache.set(_number_key(), digits, _NUMBER_SECONDS)


def _number_key() -> str:
    return f"whatsapp-number:{settings.WHATSAPP_PHONE_NUMBER_ID}"


def _authorization() -> dict[str, str]:
    return {"Authorization": f"Bearer {settings.WHATSAPP_TOKEN}"}


def _call(method: str, path: str, timeout: float, **body: Any) -> dict[str, Any]:
    if not is_set_up():
        raise GraphError("WHATSAPP_TOKEN or WHATSAPP_PHONE_NUMBER_ID is not set, or TALLY_OFFLINE is")
    address = f"{settings.WHATSAPP_GRAPH_API_BASE}/{settings.WHATSAPP_GRAPH_API_VERSION}/{path}"
    try:
        status, answer = transport.ask(method, address, timeout=timeout, headers=_authorization(), **body)
    except transport.NoAnswer as silence:
        raise GraphError(f"no answer ({silence})") from None
    if "error" in answer or status >= 300:
        raise GraphError.read(answer.get("error"), status)
    return answer
