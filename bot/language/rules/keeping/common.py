"""What the rules about kept things share."""

from typing import Any

from bot.language.candidates import Candidate, Fit, call
from bot.language.message import Message
from bot.language.tokens import spelling
from bot.language.types import Kept


def dictated(tool: str, /, *, needs_yes: bool = False, **arguments: Any) -> Candidate:
    return Candidate((call(tool, **arguments),), Fit.DICTATED, needs_yes=needs_yes)


def is_kept(message: Message, kind: Kept, words: str) -> bool:
    """Costs a query."""
    return any(has_words(label, words) for label in message.context.kept(kind))


def has_words(text: str, words: str) -> bool:
    return set(spelling(words)) <= set(spelling(text))
