"""Whether the models work, for /health, `tally doctor` and the admin's test button."""

from typing import Any

from django.conf import settings

from accounts.models import User
from bot.llm import endpoints
from bot.llm.breaker import Breaker, State
from bot.llm.consultation import Consultation
from bot.llm.endpoints import Endpoint
from bot.llm.exchange import ModelFailed, Request

_BEST_FIRST = (State.CLOSED, State.HALF_OPEN, State.OPEN)
_TRIAL = Request(
    [{"role": "user", "content": "Call the tool named ping."}],
    [{"name": "ping", "description": "Answers pong.", "parameters": {"type": "object", "properties": {}}}],
)


def report() -> dict[str, Any]:
    """`breaker` is open only when that of every model is."""
    states = [{"model": each.model, "breaker": Breaker(each).state} for each in endpoints.chain()]
    best = min((State(each["breaker"]) for each in states), key=_BEST_FIRST.index, default=State.CLOSED)
    return {"mode": settings.LLM_MODE if states else "off", "breaker": best, "models": states}


def fault_of(endpoint: Endpoint, *, tester: User | None = None) -> str:
    """Make one small real call, with a tool. Gives what went wrong, or nothing."""
    if not endpoint.is_usable:
        return "It has no key, or no address that may be called."
    try:
        Consultation(tester).test(endpoint, _TRIAL)
    except ModelFailed as failure:
        return str(failure)
    return ""
