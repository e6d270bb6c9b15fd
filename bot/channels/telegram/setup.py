"""How updates reach Tally, by webhook or by polling."""

import hmac
import logging
from collections.abc import Mapping
from typing import Any

from django.conf import settings

from bot.channels.telegram import api

logger = logging.getLogger(__name__)

_ALLOWED_UPDATES = ["message", "edited_message", "callback_query", "message_reaction", "my_chat_member"]
_POLL_SECONDS = 25

_Menus = Mapping[str, Mapping[str, str]]


def is_authentic(headers: Mapping[str, str]) -> bool:
    given = headers.get("X-Telegram-Bot-Api-Secret-Token", "")
    return bool(settings.TELEGRAM_SECRET) and hmac.compare_digest(given.encode(), settings.TELEGRAM_SECRET.encode())


def connect(commands: _Menus, group_commands: _Menus) -> None:
    """Tell Telegram how to deliver, and what to show in the bot's menu: descriptions by language and command."""
    if settings.TELEGRAM_MODE == "polling":
        api.call("deleteWebhook")  # while one is set, polling is refused
    elif settings.APP_BASE_URL and settings.TELEGRAM_SECRET:
        address = f"{settings.APP_BASE_URL}/telegram/webhook"
        api.call(
            "setWebhook",
            {"url": address, "secret_token": settings.TELEGRAM_SECRET, "allowed_updates": _ALLOWED_UPDATES},
        )
    else:
        logger.warning("Telegram's webhook was not registered: that needs APP_BASE_URL and TELEGRAM_SECRET")
    try:
        for scope, menus in (("default", commands), ("all_group_chats", group_commands)):
            for language, described in menus.items():
                menu = [{"command": name, "description": text} for name, text in described.items()]
                api.call("setMyCommands", {"commands": menu, "language_code": language, "scope": {"type": scope}})
    except api.TelegramError as error:
        logger.warning("The bot's menu was not set: %s", error)


def fetch_updates(offset: int | None) -> list[dict[str, Any]]:
    """Wait for updates. Telegram discards every update before `offset`, so store them first."""
    parameters = {"timeout": _POLL_SECONDS, "allowed_updates": _ALLOWED_UPDATES}
    parameters |= {} if offset is None else {"offset": offset}
    return list(api.call("getUpdates", parameters, timeout=_POLL_SECONDS + 10))
