"""The same steps for a sender who waits for the answer, as on /chat and in the terminal."""

import time
from dataclasses import dataclass
from uuid import UUID

from django.conf import settings
from django.utils.translation import gettext as _

from accounts import rate_limits
from accounts.errors import Unavailable
from bot.messages import Message, Reply
from bot.models import InboundMessage
from bot.pipeline import inbound, turns
from bot.pipeline.connections import release_connection

_LONGEST_PAUSE = 0.25


@dataclass(frozen=True)
class Answer:
    reply: Reply
    tools: list[str]
    llm_calls: int
    session_id: str
    correlation_id: UUID


def converse(message: Message) -> Answer:
    """Handle the message after any that came before it. A repeat gets the answer that the first got."""
    inbound.check(message)
    stored = inbound.find(message)
    if not stored:
        rate_limits.enforce(inbound.sender_key(message.channel, message.sender), inbound.SENDER_LIMIT)
        stored = inbound.store(message)
        if not stored:  # its twin arrived at the same moment
            return converse(message)
        turns.take_turn(message.conversation_id)
    return _wait_for_answer(stored)


def _wait_for_answer(message: InboundMessage) -> Answer:
    # Long enough to outlast a dead worker's lease, and the tries that follow.
    deadline = time.monotonic() + settings.LEASE_SECONDS + 15
    pause = 0.01
    while not (sent := message.replies.order_by("pk").last()):
        if time.monotonic() > deadline:
            raise Unavailable(_("Your message is saved, and its answer is taking longer than usual."), saved=True)
        if not turns.take_turn(message.conversation_id):
            release_connection()
            time.sleep(pause := min(pause * 2, _LONGEST_PAUSE))
    return Answer(
        sent.reply, sent.meta["tools"], sent.meta["llm_calls"], message.conversation_id, message.correlation_id
    )
