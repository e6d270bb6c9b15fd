"""The outside services and local engines that are set up. Each is really called."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from django.conf import settings

from bot.assistant import brave
from bot.channels.telegram import api as telegram
from bot.llm import endpoints, spending, status
from bot.media import NoEngine
from bot.models import ModelProvider, ModelSettings


def model_faults() -> Iterator[str]:
    for provider in ModelProvider.objects.all():
        if provider.has_unreadable_key:
            yield (
                f"The key of {provider} cannot be decrypted, so it counts as unset. "
                "Put ENCRYPTION_SECRET back as it was, or enter the key again at /admin/bot/modelprovider/."
            )
    if not (chain := endpoints.chain()):
        yield "No model can be asked. Set LLM_MODEL with a key or OPENAI_BASE_URL, or see /admin/bot/modelsettings/."
    for endpoint in chain:
        if fault := status.fault_of(endpoint):
            yield f"{endpoint.label} failed a test call ({fault}). Check its key, its address and the model's name."
    if spending.cap_reached(ModelSettings.load(), None):
        yield "The site's monthly cap is reached, so no model is asked. Raise it at /admin/bot/modelsettings/."


def search_faults() -> Iterator[str]:
    if fault := brave.fault():
        yield f"A test search failed ({fault}). Check BRAVE_API_KEY, its plan, and that this machine can reach Brave."


def engine_faults(load: Callable[[], None]) -> Iterator[str]:
    try:
        load()
    except NoEngine as lack:
        yield str(lack)


def telegram_faults() -> Iterator[str]:
    try:
        telegram.call("getMe")
    except telegram.TelegramError as error:
        yield f"{error}. Check TELEGRAM_BOT_TOKEN, and that this machine can reach Telegram."
    if settings.TELEGRAM_MODE == "webhook" and not (settings.TELEGRAM_SECRET and settings.APP_BASE_URL):
        yield "A webhook needs TELEGRAM_SECRET and APP_BASE_URL. Set both, or use TELEGRAM_MODE=polling."
    elif settings.TELEGRAM_MODE == "webhook":
        with suppress(telegram.TelegramError):  # told above
            yield from _webhook(telegram.call("getWebhookInfo"))


def _webhook(info: dict[str, Any]) -> Iterator[str]:
    if info.get("url") != f"{settings.APP_BASE_URL}/telegram/webhook":
        yield "Telegram's webhook does not point here. Start `tally serve` again, which registers it."
    elif info.get("pending_update_count") and (error := info.get("last_error_message")):
        yield f"Telegram cannot deliver to the webhook ({error}). Check the proxy and its certificate."
