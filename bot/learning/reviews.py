"""Checks and stores what a reviewer says of a reply."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from accounts.errors import Invalid
from accounts.models import User
from bot.tools import Tool, all_tools
from finance.fields import validate
from inbox import feedback
from inbox.models import ChatMessage, Feedback, Rating, Reason

MAX_TEXT = 4096
MAX_CALLS = 50


def save(
    reply: ChatMessage,
    reviewer: User,
    *,
    rating: str,
    reason: str = "",
    note: str = "",
    better_reply: str = "",
    right_calls: Sequence[Mapping[str, Any]] | None = None,
) -> Feedback:
    """An empty `right_calls` says that nothing should have been written."""
    if rating not in Rating.values:
        raise Invalid("The rating is good or bad.", field="rating")
    if reason and reason not in Reason.values:
        raise Invalid(f"The reason is one of {', '.join(Reason.values)}.", field="reason")
    for field, text in (("note", note), ("better_reply", better_reply)):
        if len(text) > MAX_TEXT:
            raise Invalid(f"{field} can have at most {MAX_TEXT:,} characters.", field=field)
    calls = json.loads(json.dumps(right_calls, default=str))  # a decimal is kept as text, as the parser's is
    check_calls(calls or [], reply.session.user or reviewer)
    return feedback.give(
        reply, reviewer, rating=rating, reason=reason, note=note, better_reply=better_reply, right_calls=calls
    )


def check_calls(calls: Sequence[Mapping[str, Any]], user: User) -> None:
    """Each must be a call that its tool would accept. None of them is run."""
    if len(calls) > MAX_CALLS:
        raise Invalid(f"A reading can have at most {MAX_CALLS} calls.", field="right_calls")
    for call in calls:
        try:
            validate(tool_named(call["name"]).arguments, call["arguments"], user)
        except Invalid as error:
            raise Invalid(error.message, field="right_calls", path=error.details.get("path")) from error


def tool_named(name: Any) -> Tool:
    if tool := next((each for each in all_tools() if each.name == name), None):
        return tool
    raise Invalid(f"No tool is called “{str(name)[:64]}”.", field="right_calls")
