"""Calls to WAHA. Its error bodies have no fixed shape and may quote a message, so only the status is read."""

import base64
import json
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from accounts import http_client
from accounts.errors import Unavailable

WEBHOOK_PATH = "/waha/webhook"

_SECONDS = 15
_MOST_BYTES = 20_000_000
_PNG = b"\x89PNG\r\n\x1a\n"
_NO_SESSION = (404, 422)  # it is missing, or not in the state that the call needs


class WahaError(Unavailable):
    def __init__(self, cause: str, *, http_status: int = 0, may_have_acted: bool = False) -> None:
        if http_status in _NO_SESSION:
            super().__init__(_("Your WhatsApp is not connected right now."), reason="whatsapp_disconnected")
        else:
            super().__init__(_("The bridge to WhatsApp is not answering. Try again shortly."), reason="bridge_down")
        self.cause, self.http_status, self.may_have_acted = cause, http_status, may_have_acted


class Message(BaseModel):
    """The fields that every engine gives."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    id: str = Field(min_length=1)
    timestamp: float = Field(ge=0, lt=2**33)
    sender: str = Field("", alias="from")
    from_me: bool = Field(False, alias="fromMe")
    source: str | None = None
    body: str | None = None
    has_media: bool | None = Field(False, alias="hasMedia")

    @property
    def is_empty(self) -> bool:
        """As a call, a deleted message or a change of keys is."""
        return not (self.body or self.has_media)


def is_set_up() -> bool:
    return bool(settings.WAHA_URL)


def as_message(payload: object) -> Message | None:
    try:
        return Message.model_validate(payload)
    except ValidationError:
        return None


def create_session(session: str, secret: str) -> None:
    webhook = {
        "url": f"{settings.SITE_URL}{WEBHOOK_PATH}",
        "events": ["message", "session.status"],  # not message.any, which adds all that the user writes
        "hmac": {"key": secret},
        "retries": {"policy": "constant", "delaySeconds": 10, "attempts": 30},
    }
    # With no store, NOWEB has no chats to read. Marked as online, it would silence the phone's notifications.
    config = {"webhooks": [webhook], "noweb": {"markOnline": False, "store": {"enabled": True, "fullSync": False}}}
    _request("POST", "sessions", json={"name": session, "start": True, "config": config})


def describe_session(session: str) -> dict[str, Any] | None:
    """None if WAHA has no such session."""
    return _unless_missing(f"sessions/{session}")


def restart_session(session: str) -> None:
    _request("POST", f"sessions/{session}/restart")


def delete_session(session: str) -> None:
    """WAHA also logs the device out."""
    try:
        _request("DELETE", f"sessions/{session}")
    except WahaError as error:
        if error.http_status != 404:
            raise


def check() -> None:
    _list("sessions")


def qr_code(session: str) -> bytes:
    """A PNG, which WAHA gives as it is or inside JSON."""
    content = _request("GET", f"{session}/auth/qr", params={"format": "image"}).content
    try:
        picture = content if content.startswith(_PNG) else base64.b64decode(json.loads(content)["data"])
    except (ValueError, LookupError, TypeError):
        picture = b""
    if not picture.startswith(_PNG):
        raise WahaError("the QR code is not a PNG")
    return picture


def chat_of(session: str, phone: str) -> str | None:
    """None if the number has no WhatsApp. A chat's id need not have the digits that one dials."""
    found = _object("contacts/check-exists", phone=phone.removeprefix("+"), session=session)
    return str(found["chatId"]) if found.get("numberExists") and found.get("chatId") else None


def behind_hidden_id(session: str, lid: str) -> str:
    """The chat id with its number, or nothing if WhatsApp does not tell."""
    return str((_unless_missing(f"{session}/lids/{quote(lid, safe='')}") or {}).get("pn") or "")


def hidden_id_of(session: str, chat_id: str) -> str:
    return str((_unless_missing(f"{session}/lids/pn/{quote(chat_id, safe='')}") or {}).get("lid") or "")


def overview(session: str, limit: int) -> list[tuple[str, Message]]:
    """The latest chats' ids, each with its last message."""
    chats = [each for each in _list(f"{session}/chats/overview", limit=limit, offset=0) if isinstance(each, dict)]
    return [(str(chat.get("id")), last) for chat in chats if (last := as_message(chat.get("lastMessage")))]


def page_of_messages(session: str, chat_id: str, *, since: float, limit: int, offset: int) -> list[Message]:
    query = {"limit": limit, "offset": offset, "downloadMedia": "false", "filter.timestamp.gte": int(since)}
    page = _list(f"{session}/chats/{quote(chat_id, safe='')}/messages", **query)
    return [message for each in page if (message := as_message(each))]


def send_text(session: str, chat_id: str, text: str) -> None:
    _request("POST", "sendText", json={"session": session, "chatId": chat_id, "text": text})


def _unless_missing(path: str) -> dict[str, Any] | None:
    try:
        return _object(path)
    except WahaError as error:
        if error.http_status == 404:
            return None
        raise


def _object(path: str, **query: object) -> dict[str, Any]:
    if isinstance(body := _request("GET", path, params=query).json(), dict):
        return body
    raise WahaError("the answer is not a JSON object")


def _list(path: str, **query: object) -> list[Any]:
    if isinstance(body := _request("GET", path, params=query).json(), list):
        return body
    raise WahaError("the answer is not a JSON list")


def _request(method: str, path: str, **options: Any) -> http_client.Response:
    address = f"{settings.WAHA_URL}/api/{path}"
    headers = {"X-Api-Key": settings.WAHA_API_KEY, "Accept": "application/json"}
    try:
        response = http_client.request(
            method, address, headers=headers, seconds=_SECONDS, most_bytes=_MOST_BYTES, **options
        )
    except http_client.NoResponse as error:
        raise WahaError(str(error), may_have_acted=error.was_sent) from None
    if (status := response.status) >= 300:
        raise WahaError(f"HTTP {status}", http_status=status, may_have_acted=status >= 500)
    return response
