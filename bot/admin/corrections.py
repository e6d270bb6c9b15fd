"""Staff feedback, from the inbox's form or from its JSON route."""

import json
import logging
from typing import Any

from django.urls import reverse

from accounts.errors import Invalid
from accounts.models import User
from bot.admin import right_reading
from bot.learning.loop import learn_from
from inbox import feedback
from inbox.models import ChatMessage, Feedback, Rating, Reason
from inbox.staff import Viewer

logger = logging.getLogger(__name__)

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
    if calls := said.get("right_calls"):
        said["right_calls"] = json.loads(
            json.dumps(calls, default=str)
        )  # a decimal is kept as text, as the parser's is
        right_reading.check(said["right_calls"], reply.session.user or reviewer)
    return feedback.give(reply, reviewer, rating=rating, **said)


def teach(given: Feedback, viewer: Viewer) -> dict[str, Any]:
    """Hand committed feedback to the learning loop. Gives what to tell the reviewer, and the change to link to."""
    try:
        proposal = learn_from(given)
    except Exception:
        logger.exception("Nothing was learned from feedback %s", given.pk)
        return {"notice": "Saved, but no change could be proposed. The log says why.", "proposal": None}
    if not proposal:
        return {"notice": "Saved. It leads to no change." if given.right_calls is not None else "", "proposal": None}
    if not viewer.is_admin:
        return {"notice": "Saved. It proposes a change, which an admin can approve.", "proposal": None}
    link = {"id": proposal.pk, "label": str(proposal), "url": reverse("admin:bot_proposal_change", args=[proposal.pk])}
    return {"notice": "Saved. Press P for the proposed change:", "proposal": link}
