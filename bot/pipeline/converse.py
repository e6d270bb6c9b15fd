"""The same steps for a sender who waits for the answer, as on /chat and in the terminal."""

import logging
import time
from dataclasses import dataclass
from typing import NamedTuple
from uuid import UUID

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.utils.translation import gettext as _

from accounts import outages, rate_limits
from accounts.connections import release_connection
from accounts.errors import Unavailable
from bot.llm.exchange import Listener
from bot.messages import Message, Reply
from bot.models import InboundMessage
from bot.pipeline import inbound, turns
from bot.pipeline.model import streaming

logger = logging.getLogger(__name__)

_LONGEST_PAUSE = 0.25


@dataclass(frozen=True)
class Answer:
    reply: Reply
    tools: list[str]
    llm_calls: int
    session_id: str
    correlation_id: UUID


class Accepted(NamedTuple):
    row: InboundMessage
    is_new: bool


def converse(message: Message, *, limited: bool = True) -> Answer:
    """Handle the message after any that came before it. A repeat gets the answer that the first got."""
    return answer(accept(message, limited=limited))


def accept(message: Message, *, limited: bool = True) -> Accepted:
    """Store the message, or refuse it."""
    inbound.check(message)
    if stored := inbound.find(message):
        return Accepted(stored, is_new=False)
    if limited:
        rate_limits.enforce(inbound.sender_key(message.channel, message.sender), inbound.SENDER_LIMIT)
    if stored := inbound.store(message):
        return Accepted(stored, is_new=True)
    return accept(message, limited=False)  # its twin arrived at the same moment


def answer(accepted: Accepted, listener: Listener | None = None) -> Answer:
    """The listener is given a model's reply as it grows. The answer may still replace it."""
    try:
        with streaming.listening(accepted.row, listener):
            if accepted.is_new:
                turns.take_turn(accepted.row.conversation_id)
            return _wait_for_answer(accepted.row)
    except DatabaseError as error:
        # "Try again" would be a lie that doubles the entry: the sweep will handle this one.
        logger.error("The database failed under a stored message: %s", error)
        connection.close()
        raise _still_waiting(**outages.refusal(error).details) from error


def _still_waiting(**details: str) -> Unavailable:
    return Unavailable(_("Your message is saved, and its answer is taking longer than usual."), saved=True, **details)


def _wait_for_answer(message: InboundMessage) -> Answer:
    # Long enough to outlast a dead worker's lease, the tries that follow, and a model's call in the turn before.
    deadline = time.monotonic() + settings.LEASE_SECONDS + 15 + settings.LLM_TIMEOUT_SECONDS
    pause = 0.01
    while not (sent := message.replies.order_by("pk").last()):
        if time.monotonic() > deadline:
            raise _still_waiting()
        if not turns.take_turn(message.conversation_id):
            release_connection()
            time.sleep(pause := min(pause * 2, _LONGEST_PAUSE))
    return Answer(
        sent.reply, sent.meta["tools"], sent.meta["llm_calls"], message.conversation_id, message.correlation_id
    )
