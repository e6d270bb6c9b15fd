"""The same steps for a sender who waits for the answer, as on /chat and in the terminal."""

import logging
import time
from dataclasses import dataclass
from uuid import UUID

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.utils.translation import gettext as _

from accounts import rate_limits
from accounts.connections import release_connection
from accounts.errors import Unavailable
from bot.messages import Message, Reply
from bot.models import InboundMessage
from bot.pipeline import inbound, turns

logger = logging.getLogger(__name__)

_LONGEST_PAUSE = 0.25


@dataclass(frozen=True)
class Answer:
    reply: Reply
    tools: list[str]
    llm_calls: int
    session_id: str
    correlation_id: UUID


def converse(message: Message, *, limited: bool = True) -> Answer:
    """Handle the message after any that came before it. A repeat gets the answer that the first got."""
    inbound.check(message)
    stored = inbound.find(message)
    is_new = not stored
    if not stored:
        if limited:
            rate_limits.enforce(inbound.sender_key(message.channel, message.sender), inbound.SENDER_LIMIT)
        if not (stored := inbound.store(message)):  # its twin arrived at the same moment
            return converse(message, limited=False)
    try:
        if is_new:
            turns.take_turn(message.conversation_id)
        return _wait_for_answer(stored)
    except DatabaseError as error:
        # "Try again" would be a lie that doubles the entry: the sweep will handle this one.
        logger.error("The database failed under a stored message: %s", error)
        connection.close()
        raise _still_waiting() from error


def _still_waiting() -> Unavailable:
    return Unavailable(_("Your message is saved, and its answer is taking longer than usual."), saved=True)


def _wait_for_answer(message: InboundMessage) -> Answer:
    # Long enough to outlast a dead worker's lease, and the tries that follow.
    deadline = time.monotonic() + settings.LEASE_SECONDS + 15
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
