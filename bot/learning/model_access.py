"""Whether there is a language model, and what a scratch process needs to reach it."""

from typing import Any

from django.conf import settings
from django.db.models import QuerySet

from bot.models import ChatModel, ModelPrice, ModelProvider, ModelSettings

_SETTINGS = (
    *("LLM_MODE", "LLM_MODEL", "LLM_TIMEOUT_SECONDS", "ENCRYPTION_SECRET"),
    *("OPENAI_API_KEY", "OPENAI_BASE_URL", "GEMINI_API_KEY", "GEMINI_API_BASE"),
)


def is_set_up() -> bool:
    in_environment = settings.OPENAI_API_KEY or settings.OPENAI_BASE_URL or settings.GEMINI_API_KEY
    return settings.LLM_MODE != "off" and bool(in_environment or ChatModel.objects.exists())


def identity() -> list[str]:
    """Changes when another model would answer."""
    return [settings.LLM_MODE, settings.LLM_MODEL, *map(str, ChatModel.objects.all())] if is_set_up() else []


def environment() -> dict[str, str]:
    return {name: str(getattr(settings, name)) for name in _SETTINGS} | {"TALLY_OFFLINE": str(settings.OFFLINE)}


def rows() -> list[QuerySet[Any]]:
    return [model.objects.all() for model in (ModelSettings, ModelProvider, ChatModel, ModelPrice)]
