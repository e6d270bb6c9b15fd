"""What a process loads before its first turn."""

from functools import cache
from importlib import import_module

from django.conf import settings
from django.utils import timezone

from accounts.regions import REGIONS
from bot import language
from bot.llm import endpoints
from bot.replies import Voice
from bot.tools.vocabulary import securities
from finance.money import Money


@cache
def warm_up() -> None:
    """Load each locale's vocabularies and wording before any lease is taken.

    Otherwise every thread of a new worker loads them at once, inside its first turn, and may outlast its lease.
    """
    today = timezone.now().date()
    for locale, region in REGIONS.items():
        voice = Voice(locale, today)
        context = language.Context(locale, region.currency, today, securities=securities)
        # Every rule looks at every message, so this loads the frames, the moments and the markets too.
        language.parse(voice.say("example.register_transaction"), context)
        voice.money(Money(1, region.currency))
    if endpoints.from_environment() and settings.LLM_MODE != "off":
        import_module("openai.resources.chat")
