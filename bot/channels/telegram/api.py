"""Calls to the Bot API. The token is in every address, and in no error that leaves this file."""

import json
import logging
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.core.cache import cache

from accounts.text import make_storable
from bot.channels import transport
from bot.channels.base import File

NAME = "telegram"

logger = logging.getLogger(__name__)


class TelegramError(Exception):
    """A call that failed. `status` is 0 when no answer came."""

    def __init__(self, status: int, description: str, parameters: Mapping[str, Any] | None = None) -> None:
        super().__init__(f"Telegram: {status} {description}" if status else f"Telegram: {description}")
        self.status = status
        self.retry_after: float | None = (parameters or {}).get("retry_after")
        self.new_chat: int | None = (parameters or {}).get("migrate_to_chat_id")

    def mentions(self, words: str) -> bool:
        return words in str(self).lower()


def is_set_up() -> bool:
    return bool(settings.TELEGRAM_BOT_TOKEN and settings.TELEGRAM_API_BASE)


def bot_id() -> str:
    """The public half of the token."""
    number, colon, _secret = settings.TELEGRAM_BOT_TOKEN.partition(":")
    return number if colon else ""


def bot_name() -> str:
    """Empty while it cannot be learned."""
    try:
        return str(cache.get_or_set(f"telegram-name:{bot_id()}", lambda: call("getMe", timeout=3)["username"], 3600))
    except TelegramError as error:
        logger.warning("The bot's name is unknown: %s", error)
        return ""


def message_ref(message_id: int) -> str:
    """Message ids start again with each bot."""
    return f"{bot_id()}:{message_id}"


def call(method: str, parameters: Mapping[str, Any] | None = None, *, timeout: float = 10) -> Any:
    return _post(method, timeout, json=parameters or {})


def upload(method: str, parameters: Mapping[str, Any], field: str, file: File) -> Any:
    form = {name: value if isinstance(value, str) else json.dumps(value) for name, value in parameters.items()}
    return _post(method, transport.UPLOAD_TIMEOUT, data=form, files={field: (file.name, file.content, file.media_type)})


def download(path: str) -> bytes:
    return transport.download(f"{settings.TELEGRAM_API_BASE}/file/bot{settings.TELEGRAM_BOT_TOKEN}/{quote(path)}")


def _post(method: str, timeout: float, **body: Any) -> Any:
    if not is_set_up():
        raise TelegramError(0, "TELEGRAM_BOT_TOKEN is not set, or TALLY_OFFLINE is")
    address = f"{settings.TELEGRAM_API_BASE}/bot{settings.TELEGRAM_BOT_TOKEN}/{method}"
    try:
        status, answer = transport.ask("POST", address, timeout=timeout, **body)
    except transport.NoAnswer as silence:
        raise TelegramError(0, f"no answer to {method} ({silence})") from None
    if answer.get("ok"):
        return answer.get("result")
    description = str(answer.get("description", "")).replace(settings.TELEGRAM_BOT_TOKEN, "[hidden]")
    if status in (401, 404):
        description += " (check TELEGRAM_BOT_TOKEN)"
    raise TelegramError(status, make_storable(description[:300]), answer.get("parameters"))
