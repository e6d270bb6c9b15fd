"""Staff feedback, from the inbox's form or from its JSON route."""

from typing import Any

from accounts.errors import Invalid
from accounts.models import User
from bot.admin import right_reading
from inbox import feedback
from inbox.models import ChatMessage, Feedback, Rating, Reason

MAX_TEXT = 4096


def save(reply: ChatMessage, reviewer: User, *, rating: str, **said: Any) -> Feedback:
    """`said` may hold a reason, a note, a better reply and the right calls."""
    if rating not in Rating.values:
        raise Invalid("The rating is good or bad.", field="rating")
    if said.get("reason") and said["reason"] not in Reason.values:
        raise Invalid(f"The reason is one of {', '.join(Reason.values)}.", field="reason")
    for field in ("note", "better_reply"):
        if len(said.get(field, "")) > MAX_TEXT:
            raise Invalid(f"{field} can have at most {MAX_TEXT:,} characters.", field=field)
    right_reading.check(said.get("right_calls") or [], reply.session.user or reviewer)
    return feedback.give(reply, reviewer, rating=rating, **said)
