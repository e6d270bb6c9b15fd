"""What a rule proposes."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from bot.language.message import Message
from bot.language.types import Call


class Fit(IntEnum):
    """How well a reading accounts for a message, in percent. The best fit wins."""

    NONE = 0
    PLEASANTRY = 50  # a greeting yields to anything else that the message says
    DECLINED = 60
    INCOMPLETE = 70
    ASKED = 80
    STATED = 90
    ABOUT_AN_ENTRY = 93  # "no, eran 21 lucas" holds an amount too, and is no new entry
    AMENDED = 95  # "scratch that, it was 15" deletes nothing
    ANSWERED = 97


@dataclass(frozen=True)
class Candidate:
    calls: tuple[Call, ...]
    fit: Fit
    needs_yes: bool = False
    answers_pending: bool = False


Rule = Callable[[Message], Candidate | None]


def unknown(reason: str, fit: Fit = Fit.DECLINED) -> Candidate:
    return Candidate((Call("unknown", {"reason": reason}),), fit)
