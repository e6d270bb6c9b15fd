"""Tally's replies in, the Cloud API's calls out."""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.core.cache import cache

from bot.channels import transport
from bot.channels.base import Channel, Pace, Parcel
from bot.channels.errors import FetchError
from bot.channels.whatsapp import api, payloads
from bot.channels.whatsapp.errors import NO_SUCH_TEMPLATE, NOT_ON_THE_TEST_LIST, GraphError
from bot.messages import Reply

logger = logging.getLogger(__name__)

_MOBILE_PREFIX = re.compile(r"(?:(52)1|(54)9)([0-9]{10})")
_REMEMBERED_SECONDS = 86_400


class WhatsApp(Channel):
    name = api.NAME
    title = "WhatsApp"
    max_buttons = payloads.MAX_ROWS
    sends_per_second = 80
    window = timedelta(hours=24)

    def is_set_up(self) -> bool:
        return api.is_set_up()

    def link_url(self, code: str) -> str:
        # With no number, WhatsApp asks which chat to open.
        return f"https://wa.me/{api.own_number()}?text={quote(f'/start {code}', safe='')}"

    def pace(self, chat: str) -> Pace:
        return Pace(30, 6)

    def max_length(self, reply: Reply) -> int:
        return payloads.MAX_INTERACTIVE_BODY if reply.buttons and reply.awaiting_input else super().max_length(reply)

    def acknowledge(self, chat: str, details: Mapping[str, Any]) -> None:
        if "message_id" not in details or "to" in details:
            return
        receipt = {"status": "read", "message_id": details["message_id"], "typing_indicator": {"type": "text"}}
        try:
            api.post_message(receipt, timeout=transport.COURTESY_TIMEOUT)
        except GraphError as error:
            logger.debug("Could not acknowledge a message: %s", error)

    def fetch(self, file: Mapping[str, Any]) -> bytes:
        transport.check_size(file.get("size"))
        try:
            found = api.describe(file["id"])  # the address in the webhook lasts only 5 minutes
        except GraphError as error:
            raise FetchError(str(error), final=error.is_final) from error
        transport.check_size(found.get("file_size"))
        return api.download(str(found.get("url", "")))

    def send(self, parcel: Parcel) -> str:
        with _sorting_errors():
            media_id = api.upload(payloads.uploadable(parcel.file)) if parcel.file else ""
            return _post(parcel, payloads.content(parcel, media_id))

    def has_template(self) -> bool:
        return bool(settings.WHATSAPP_TEMPLATE)

    def send_template(self, parcel: Parcel) -> tuple[str, bool]:
        name, _, only_language = settings.WHATSAPP_TEMPLATE.partition(":")
        languages = [only_language] if only_language else _languages(parcel.locale)
        with _sorting_errors():
            while True:
                payload, is_whole = payloads.template(name, languages.pop(0), parcel.reply.text)
                try:
                    return _post(parcel, payload), is_whole
                except GraphError as error:
                    if error.code != NO_SUCH_TEMPLATE or not languages:
                        raise


@contextmanager
def _sorting_errors() -> Iterator[None]:
    try:
        yield
    except GraphError as error:
        raise error.for_delivery() from error


def _languages(locale: str) -> list[str]:
    """A template is approved language by language. The reader's comes first."""
    own = [locale.replace("-", "_"), locale[:2]] if locale else []
    return list(dict.fromkeys([*own, "es", "es_MX", "es_CL", "en_US", "en"]))


def _post(parcel: Parcel, content: Mapping[str, Any]) -> str:
    """Send to the phone if the person's last message showed one, and otherwise to their id."""
    payload = {**content, **({"biz_opaque_callback_data": parcel.tracker} if parcel.tracker else {})}
    phone = parcel.details.get("phone") or (parcel.chat if parcel.chat.isdecimal() else "")
    if not phone:
        return _message_id(api.post_message(payload | {"recipient": parcel.chat}))
    # Mexico's 1 and Argentina's 9 are part of the id, but a test number knows its recipients without them.
    prefixed = _MOBILE_PREFIX.fullmatch(phone)
    shorter, key = "".join(prefixed.groups("")) if prefixed else "", f"whatsapp-shorter:{phone}"
    first, second = (shorter, phone) if shorter and cache.get(key) else (phone, shorter)
    try:
        return _message_id(api.post_message(payload | {"to": f"+{first}"}))
    except GraphError as error:
        if error.code != NOT_ON_THE_TEST_LIST or not second:
            raise
    message_id = _message_id(api.post_message(payload | {"to": f"+{second}"}))
    cache.set(key, second == shorter, _REMEMBERED_SECONDS)
    return message_id


def _message_id(answer: Mapping[str, Any]) -> str:
    messages = answer.get("messages")
    return str(messages[0].get("id", "")) if messages else ""
