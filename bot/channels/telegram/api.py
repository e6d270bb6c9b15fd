"""Calls to the Bot API. The token is in every address, so no error from `requests` leaves this file."""

import threading
from typing import Any

import requests
from django.conf import settings

from accounts.text import make_storable

_local = threading.local()


class TelegramError(Exception):
    """A call that failed. `status` is 0 when no answer came."""

    def __init__(self, status: int, description: str, retry_after: float | None = None) -> None:
        super().__init__(f"Telegram: {status} {description}" if status else f"Telegram: {description}")
        self.status = status
        self.retry_after = retry_after


def is_set_up() -> bool:
    return bool(settings.TELEGRAM_BOT_TOKEN and settings.TELEGRAM_API_BASE)


def bot_id() -> str:
    """The public half of the token."""
    number, colon, _secret = settings.TELEGRAM_BOT_TOKEN.partition(":")
    return number if colon else ""


def call(method: str, parameters: dict[str, Any] | None = None, *, timeout: float = 10) -> Any:
    if not is_set_up():
        raise TelegramError(0, "TELEGRAM_BOT_TOKEN is not set, or TALLY_OFFLINE is")
    address = f"{settings.TELEGRAM_API_BASE}/bot{settings.TELEGRAM_BOT_TOKEN}/{method}"
    try:
        response = _session().post(address, json=parameters or {}, timeout=(min(timeout, 5), timeout))
    except requests.RequestException as error:
        raise TelegramError(0, f"no answer to {method} ({type(error).__name__})") from None
    return _result(response)


def _result(response: requests.Response) -> Any:
    try:
        body = response.json()
    except ValueError:
        body = None
    if not isinstance(body, dict):
        # A proxy's page says nothing about the message, so it counts as no answer.
        raise TelegramError(0, f"HTTP {response.status_code}, with a body that is not JSON")
    if body.get("ok"):
        return body.get("result")
    description = str(body.get("description", "")).replace(settings.TELEGRAM_BOT_TOKEN, "[hidden]")
    if response.status_code in (401, 404):
        description += " (check TELEGRAM_BOT_TOKEN)"
    retry_after = (body.get("parameters") or {}).get("retry_after")
    raise TelegramError(response.status_code, make_storable(description[:300]), retry_after)


def _session() -> requests.Session:
    """One for each thread, which keeps its connection open."""
    if not hasattr(_local, "session"):
        _local.session = requests.Session()
    session: requests.Session = _local.session
    return session
