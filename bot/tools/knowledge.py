"""What Tally says about itself. The facts are in knowledge.toml."""

import tomllib
from functools import cache
from importlib import resources

from django.conf import settings

from accounts.models import User
from bot.models import ModelProvider


def answer(user: User, topic: str) -> str:
    facts = _facts()[user.locale[:2]]
    if topic != "privacy":
        return facts[topic]
    return f"{facts['privacy']} {facts['privacy_with_a_model' if _has_a_model() else 'privacy_with_no_model']}"


def _has_a_model() -> bool:
    given = (settings.OPENAI_API_KEY, settings.OPENAI_BASE_URL, settings.GEMINI_API_KEY, settings.GEMINI_API_BASE)
    return settings.LLM_MODE != "off" and (any(given) or ModelProvider.objects.exists())


@cache
def _facts() -> dict[str, dict[str, str]]:
    return tomllib.loads((resources.files("bot.tools") / "knowledge.toml").read_text("utf-8"))
