"""Tally's replies in, Telegram's payloads out."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.cache import cache

from bot.channels import errors, transport
from bot.channels.base import Channel, File, Pace, Parcel
from bot.channels.telegram import api, groups
from bot.messages import Button, split_chat

logger = logging.getLogger(__name__)

_TYPING_SECONDS = 5  # how long Telegram shows it
_PHOTO_TYPES = ("image/jpeg", "image/png")
_MAX_PHOTO_BYTES = 10 * 1024 * 1024


class Telegram(Channel):
    name = api.NAME
    title = "Telegram"
    max_buttons = 100
    sends_per_second = 30

    def is_set_up(self) -> bool:
        return api.is_set_up()

    def link_url(self, code: str) -> str | None:
        return f"https://t.me/{name}?start={code}" if (name := api.bot_name()) else None

    def pace(self, chat: str) -> Pace:
        # Telegram allows a group 20 messages in any minute.
        return Pace(10, 6) if split_chat(chat).member else Pace(20, 1)

    def acknowledge(self, chat: str, details: Mapping[str, Any]) -> None:
        place = split_chat(chat).place
        try:
            if callback_id := details.get("callback_id"):
                answer = {"callback_query_id": callback_id} | ({"text": details["toast"]} if "toast" in details else {})
                api.call("answerCallbackQuery", answer, timeout=transport.COURTESY_TIMEOUT)
            elif not ("to" in details or details.get("overheard")) and cache.add(f"typing:{place}", 1, _TYPING_SECONDS):
                typing = {"chat_id": int(place), "action": "typing"}
                api.call("sendChatAction", typing, timeout=transport.COURTESY_TIMEOUT)
        except api.TelegramError as error:
            logger.debug("Could not acknowledge a message: %s", error)

    def fetch(self, file: Mapping[str, Any]) -> bytes:
        transport.check_size(file.get("size"))
        try:
            found = api.call("getFile", {"file_id": file["id"]})
        except api.TelegramError as error:
            if error.mentions("too big"):
                raise errors.FileTooLarge from error
            is_final = error.status == 400 and not error.mentions("temporarily")
            raise errors.FetchError(str(error), final=is_final) from error
        transport.check_size(found.get("file_size"))
        if not found.get("file_path"):
            raise errors.FetchError("Telegram: the file has no path", final=True)
        return api.download(found["file_path"])

    def send(self, parcel: Parcel) -> str:
        # No parse_mode: a reply quotes what people typed, and that stays text.
        place, member = split_chat(parcel.chat)
        payload: dict[str, Any] = {"chat_id": int(place)}
        if buttons := groups.owned_by(member, parcel.reply.buttons) if member else parcel.reply.buttons:
            payload["reply_markup"] = {"inline_keyboard": _keyboard(buttons)}
        if member and (quoted := parcel.details.get("message_id")):  # so that a group can see whose answer it is
            payload["reply_parameters"] = {"message_id": quoted, "allow_sending_without_reply": True}
        try:
            if parcel.file:
                sent = _send_file(payload | {"caption": parcel.reply.text}, parcel.file)
            else:
                text = {"text": parcel.reply.text, "link_preview_options": {"is_disabled": True}}
                sent = api.call("sendMessage", payload | text)
        except api.TelegramError as error:
            raise _sorted(error) from error
        return api.message_ref(sent["message_id"]) if isinstance(sent, dict) and "message_id" in sent else ""


def _send_file(payload: Mapping[str, Any], file: File) -> Any:
    if file.media_type in _PHOTO_TYPES and len(file.content) <= _MAX_PHOTO_BYTES:
        try:
            return api.upload("sendPhoto", payload, "photo", file)
        except api.TelegramError as error:
            if error.status != 400 or error.new_chat:  # a picture too long or too wide still goes as a document
                raise
    return api.upload("sendDocument", payload, "document", file)


def _sorted(error: api.TelegramError) -> errors.DeliveryError:
    if error.new_chat:
        return errors.ChatMoved(str(error), str(error.new_chat))
    if error.status == 403:
        return errors.BotBlocked(str(error))
    if error.status in (401, 404):
        return errors.NeedsOperator(str(error))
    return errors.DeliveryError(str(error), final=error.status in (400, 413), retry_after=error.retry_after)


def _keyboard(buttons: Sequence[Button]) -> list[list[dict[str, str]]]:
    keys = [{"text": button.label, "callback_data": button.data} for button in buttons]
    width = 3 if all(len(button.label) <= 12 for button in buttons) else 2  # what fits a phone
    return [keys[start : start + width] for start in range(0, len(keys), width)]
