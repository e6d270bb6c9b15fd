"""Connects to Telegram and, in polling mode, feeds its updates to the pipeline."""

import logging
import threading
from typing import Any, Self

from django.conf import settings
from django.core.cache import cache
from django.db import connection

from accounts import outages
from accounts.connections import release_connection
from bot.channels import telegram
from bot.pipeline.receive import receive
from bot.replies import Voice

logger = logging.getLogger(__name__)

_LONGEST_PAUSE = 30
_HEARTBEAT_KEY = "telegram-poller-heartbeat"
_HEARTBEAT_SECONDS = 60  # longer than an idle poll
_MENUS = (("help", "balance", "undo", "unlink"), ("help", "balance", "undo", "bind", "unbind"))  # private, and groups
_MENU_LOCALES = {"": "en-US", "es": "es-CL"}  # by Telegram's language code, where "" is everyone else


def is_being_polled() -> bool:
    return bool(cache.get(_HEARTBEAT_KEY))


def receive_update(update: dict[str, Any]) -> None:
    if event := telegram.read_update(update):
        receive(event)


def _describe(menu: tuple[str, ...], voice: Voice) -> dict[str, str]:
    return {name: voice.say(f"command.{name}") for name in menu}


class TelegramListener:
    """Call `run`, or use it as a context manager to run it on a thread."""

    def __init__(self) -> None:
        self._stopping = threading.Event()
        self._is_connected = False
        self._offset: int | None = None

    def __enter__(self) -> Self:
        if telegram.is_set_up():
            # Never joined: a poll can be cut off at any point, since Telegram keeps what was not confirmed.
            threading.Thread(target=self.run, name="telegram", daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self._stopping.set()

    def run(self) -> None:
        pause = 1.0
        while not self._stopping.is_set():
            try:
                self._connect()
                if settings.TELEGRAM_MODE != "polling":
                    return
                self.poll()
                pause = 1.0
            except Exception as error:
                self._stopping.wait(self._recover(error) or pause)
                pause = min(pause * 2, _LONGEST_PAUSE)

    def poll(self) -> None:
        updates = telegram.fetch_updates(self._offset)
        # Forgotten once confirmed: after a quiet week the next id is random, and may be lower.
        self._offset = None
        for update in updates:
            receive_update(update)
            self._offset = update["update_id"] + 1
        release_connection()
        cache.set(_HEARTBEAT_KEY, True, _HEARTBEAT_SECONDS)

    def _connect(self) -> None:
        if not self._is_connected:
            voices = {language: Voice(locale) for language, locale in _MENU_LOCALES.items()}
            telegram.connect(*({code: _describe(menu, voice) for code, voice in voices.items()} for menu in _MENUS))
            self._is_connected = True
            cache.set(_HEARTBEAT_KEY, True, _HEARTBEAT_SECONDS)
            logger.info("Connected to Telegram, by %s", settings.TELEGRAM_MODE)

    def _recover(self, error: Exception) -> float | None:
        """Log the fault, and give the pause that Telegram asked for, if it did."""
        connection.close()
        if not isinstance(error, telegram.TelegramError):
            outages.note_if_full(error)
            logger.error("An update was not stored, and will be fetched again", exc_info=error)
            return None
        if error.status == 409 and "webhook" in str(error).lower():
            self._is_connected = False
        hint = " (is another Tally polling with this token?)" if error.status == 409 and self._is_connected else ""
        logger.warning("%s%s", error, hint)
        return error.retry_after
