"""Passes a model's reply to whoever is waiting for it, a sentence at a time, once each has passed the check."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from bot.llm.exchange import Listener
from bot.models import InboundMessage

_UP_TO_THE_LAST_SENTENCE = re.compile(r".*(?:[.!?…](?= )|[^\n](?=\n))", re.DOTALL)
_waiting: ContextVar[tuple[int, Listener] | None] = ContextVar("waiting", default=None)


@contextmanager
def listening(message: InboundMessage, listener: Listener | None) -> Iterator[None]:
    """By message, because a sender who waits may first run the turns of the messages before theirs."""
    token = _waiting.set((message.pk, listener) if listener else None)
    try:
        yield
    finally:
        _waiting.reset(token)


def checked(message: InboundMessage, showable: Callable[[str], str]) -> Listener | None:
    """A listener for the model. `showable` gives a text as it may be shown, or nothing."""
    waiting = _waiting.get()
    if not waiting or waiting[0] != message.pk:
        return None
    seen = ""

    def listen(text: str) -> None:
        nonlocal seen
        whole = _UP_TO_THE_LAST_SENTENCE.match(text)
        if whole and whole[0] != seen and (shown := showable(seen := whole[0])):
            waiting[1](shown)

    return listen
