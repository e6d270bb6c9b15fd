"""Tally's replies in, Telegram's payloads out."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.cache import cache

from bot.channels.base import DeliveryError
from bot.channels.telegram import api
from bot.messages import Button, Reply

logger = logging.getLogger(__name__)

_TYPING_SECONDS = 5  # how long Telegram shows it
_COURTESY_TIMEOUT = 1.5


class Telegram:
    max_length = 4096

    def acknowledge(self, chat: str, details: Mapping[str, Any]) -> None:
        try:
            if callback_id := details.get("callback_id"):
                api.call("answerCallbackQuery", {"callback_query_id": callback_id}, timeout=_COURTESY_TIMEOUT)
            elif cache.add(f"typing:{chat}", True, _TYPING_SECONDS):
                api.call("sendChatAction", {"chat_id": int(chat), "action": "typing"}, timeout=_COURTESY_TIMEOUT)
        except api.TelegramError as error:
            logger.debug("Could not acknowledge a message: %s", error)

    def send(self, chat: str, reply: Reply) -> None:
        # No parse_mode: a reply quotes what people typed, and that stays text.
        payload = {"chat_id": int(chat), "text": reply.text, "link_preview_options": {"is_disabled": True}}
        if reply.buttons:
            payload["reply_markup"] = {"inline_keyboard": _keyboard(reply.buttons)}
        try:
            api.call("sendMessage", payload)
        except api.TelegramError as error:
            # A bad request or a blocked bot fails the same way every time. A bad token can be mended.
            raise DeliveryError(str(error), final=error.status in (400, 403), retry_after=error.retry_after) from error


def _keyboard(buttons: Sequence[Button]) -> list[list[dict[str, str]]]:
    keys = [{"text": button.label, "callback_data": button.data} for button in buttons]
    width = 3 if all(len(button.label) <= 12 for button in buttons) else 2  # what fits a phone
    return [keys[start : start + width] for start in range(0, len(keys), width)]
