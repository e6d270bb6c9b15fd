"""A thumbs emoji, as a reaction or as a whole message, rates a reply."""

import re

from django.db.models import Q

from bot.messages import Kind, Reply
from bot.pipeline.gestures.reactions import reacted_to
from bot.pipeline.turn import Outcome, Plan, Turn
from inbox import feedback
from inbox.models import ChatMessage, Rating, Role

_RULE = "thumbs"
_SKIN_TONES_AND_SPACES = re.compile("[\U0001f3fb-\U0001f3ff\ufe0f\\s]")
_RATINGS = {frozenset("👍"): Rating.GOOD, frozenset("👎"): Rating.BAD}


def plan(turn: Turn) -> Plan | None:
    """None for any other message. While a question is open, a typed thumb is its yes or no."""
    message = turn.message
    rating = _RATINGS.get(frozenset(_SKIN_TONES_AND_SPACES.sub("", message.text)))
    is_reaction = message.kind == Kind.REACTION
    if not is_reaction and (message.kind != Kind.TEXT or not rating or turn.question):
        return None
    # A reaction with no emoji is one that was taken back.
    if not ((rating or not message.text) and (reply := reacted_to(message) if is_reaction else _last_reply(turn))):
        return Plan.silent(_RULE) if is_reaction else None
    answer = None if is_reaction else Reply(turn.voice.say(f"thumbs.{rating}"))

    def rate() -> Outcome:
        feedback.thumb(reply, turn.user, rating)
        return Outcome(answer, keeps_question=True)

    return Plan(_RULE, action=rate)


def _last_reply(turn: Turn) -> ChatMessage | None:
    """Other than the thanks for an earlier thumb."""
    replies = ChatMessage.objects.filter(session=turn.message.conversation_id, role=Role.ASSISTANT)
    return replies.filter(Q(trace=None) | ~Q(trace__reading__rule=_RULE)).last()
