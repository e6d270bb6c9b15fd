"""How Meta proves itself to the webhook, and what the operator must have set."""

import hashlib
import hmac
from collections.abc import Iterator, Mapping
from typing import Any

from django.conf import settings

from bot.channels.whatsapp import api
from bot.channels.whatsapp.errors import GraphError

_REQUIRED = ("WHATSAPP_TOKEN", "WHATSAPP_PHONE_NUMBER_ID", "WHATSAPP_APP_SECRET", "WHATSAPP_VERIFY_TOKEN")


def answer_challenge(query: Mapping[str, Any]) -> str | None:
    """What to answer when Meta verifies the webhook's address, or None to refuse."""
    expected, given = settings.WHATSAPP_VERIFY_TOKEN, query.get("hub.verify_token", "")
    is_right = bool(expected) and hmac.compare_digest(given.encode(), expected.encode())
    return query.get("hub.challenge") if is_right and query.get("hub.mode") == "subscribe" else None


def is_authentic(headers: Mapping[str, str], body: bytes) -> bool:
    """`body` must be the bytes as they came: the same JSON, written again, has another signature."""
    secret = settings.WHATSAPP_APP_SECRET
    expected = f"sha256={hmac.new(secret.encode(), body, hashlib.sha256).hexdigest()}"
    return bool(secret) and hmac.compare_digest(headers.get("X-Hub-Signature-256", "").encode(), expected.encode())


def setup_faults() -> Iterator[str] | None:
    """None on a site that makes no use of WhatsApp."""
    return _faults() if any(getattr(settings, name) for name in _REQUIRED) else None


def _faults() -> Iterator[str]:
    if unset := [name for name in _REQUIRED if not getattr(settings, name)]:
        yield f"It also needs {', '.join(unset)}. See docs/channels/whatsapp.md."
    if not settings.APP_BASE_URL.startswith("https://"):
        yield "Meta calls only HTTPS, and people need links that they can open. Set APP_BASE_URL to an https address."
    if not settings.WHATSAPP_GRAPH_API_BASE:
        yield "TALLY_OFFLINE keeps Tally from calling Meta. Unset it, or set WHATSAPP_GRAPH_API_BASE."
    if api.is_set_up():
        try:
            api.describe(settings.WHATSAPP_PHONE_NUMBER_ID)
        except GraphError as error:
            cure = error.cure or "Check WHATSAPP_PHONE_NUMBER_ID, and that this machine can reach Meta."
            yield f"{str(error).rstrip('.')}. {cure}"
