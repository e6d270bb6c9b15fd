"""Whether there is a language model, and what a scratch process needs to reach it."""

from typing import Any

from django.conf import settings
from django.db.models import QuerySet

from bot.llm import endpoints, spending
from bot.models import ChatModel, ModelPrice, ModelProvider, ModelSettings
from inbox.models import ModelCall

_SETTINGS = (
    *("LLM_MODE", "LLM_MODEL", "LLM_TIMEOUT_SECONDS", "ENCRYPTION_SECRET"),
    *("OPENAI_API_KEY", "OPENAI_BASE_URL", "GEMINI_API_KEY", "GEMINI_API_BASE"),
)


def is_set_up() -> bool:
    return bool(endpoints.chain())


def identity() -> list[str]:
    """Changes when another model would answer, or be asked at other times."""
    return [settings.LLM_MODE, *(endpoint.label for endpoint in endpoints.chain())]


def spent_so_far() -> ModelCall:
    """The month's calls as one, so that a scratch process stops at the site's cap too."""
    return ModelCall(cost_micros=int(spending.spent_this_month() * 1_000_000))


def environment() -> dict[str, str]:
    return {name: str(getattr(settings, name)) for name in _SETTINGS} | {"TALLY_OFFLINE": str(settings.OFFLINE)}


def rows() -> list[QuerySet[Any]]:
    return [model.objects.all() for model in (ModelSettings, ModelProvider, ChatModel, ModelPrice)]
