"""What a reviewer is told after giving feedback, in the inbox's form or by its JSON route."""

import logging
from typing import Any

from django.urls import reverse

from bot.learning.loop import learn_from
from inbox.models import Feedback
from inbox.staff import Viewer

logger = logging.getLogger(__name__)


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
