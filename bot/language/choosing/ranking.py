"""The one place that chooses between readings."""

from collections.abc import Mapping
from dataclasses import replace

from bot.language.candidates import Candidate
from bot.language.choosing.explanation import explain
from bot.language.message import Message
from bot.language.types import Reading

_OFFERED = 50  # the confidence, in percent, of a reading that waits for a yes
_COST_OF_A_DOUBT = 10


def rank(candidates: Mapping[str, Candidate]) -> tuple[str, Candidate]:
    """The best fit wins. A tie between readings that differ is offered, and not acted on."""
    rule, best = max(candidates.items(), key=lambda named: named[1].fit)
    is_tied = any(other.fit == best.fit and other.calls != best.calls for other in candidates.values())
    return rule, replace(best, needs_yes=bool(best.calls) and (best.needs_yes or is_tied))


def choose(message: Message, candidates: Mapping[str, Candidate]) -> Reading:
    rule, best = rank(candidates)
    percent = _OFFERED if best.needs_yes else best.fit - _COST_OF_A_DOUBT * len(best.doubtful)
    return Reading(
        best.calls,
        percent / 100,
        rule,
        needs_yes=best.needs_yes,
        answers_pending=best.answers_pending,
        inferred=best.inferred,
        doubtful=best.doubtful,
        explanation=explain(message, candidates, rule),
    )
