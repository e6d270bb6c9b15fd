"""What a rule proposes."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from bot.language.message import Message
from bot.language.types import Call


class Fit(IntEnum):
    """How well a reading accounts for a message, in percent. The best fit wins."""

    NONE = 0
    PLEASANTRY = 50  # a greeting yields to anything else that the message says
    DECLINED = 60
    INCOMPLETE = 70
    PARTIAL = 75  # it leaves an amount unexplained
    ASKED = 80
    ASKED_ABOUT = 83  # a question with a subject of its own, such as a budget
    FOLLOWED_UP = 86
    STATED = 90
    IN_PARTS = 91
    BOOKKEEPING = 92  # "pagué 300 a la visa" has the words of an expense too
    ABOUT_AN_ENTRY = 93  # "no, eran 21 lucas" holds an amount too, and is no new entry
    AMENDED = 95  # "scratch that, it was 15" deletes nothing
    ARRANGED = 96  # "borra la meta" deletes no entry
    ANSWERED = 97
    DICTATED = 98  # it opens with an order, and the rest is free text, whatever that seems to say
    WORD_FOR_WORD = 99  # a request about the markets, in which every word has a role


@dataclass(frozen=True)
class Candidate:
    calls: tuple[Call, ...]
    fit: Fit
    needs_yes: bool = False
    answers_pending: bool = False
    inferred: tuple[str, ...] = ()
    doubtful: tuple[str, ...] = ()


Rule = Callable[[Message], Candidate | None]


def call(tool: str, /, **arguments: Any) -> Call:
    """A call without the arguments that the message leaves open."""
    return Call(tool, stated(**arguments))


def stated(**arguments: Any) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


def unknown(reason: str, fit: Fit = Fit.DECLINED) -> Candidate:
    return Candidate((call("unknown", reason=reason),), fit)
