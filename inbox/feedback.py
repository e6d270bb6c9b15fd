"""Ratings of replies, from staff and from the people who got them. None of this touches a ledger."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.errors import Invalid, NotFound
from accounts.models import User
from inbox.models import ChatMessage, ChatSession, Feedback, Rating, Reason, Role, SessionStatus
from inbox.signs import Sign

Calls = Sequence[Mapping[str, Any]]

_FIELD_REASONS = {
    "category": Reason.WRONG_CATEGORY,
    "amount": Reason.WRONG_AMOUNT,
    "posted_at": Reason.WRONG_DATE,
    "type": Reason.WRONG_TYPE,
}


def access_reply(message_id: int, among: QuerySet[ChatMessage] | None = None) -> ChatMessage:
    messages = ChatMessage.objects.all() if among is None else among
    if not (message := messages.select_related("session", "trace").filter(pk=message_id).first()):
        raise NotFound("No message has this id.")
    if message.role != Role.ASSISTANT:
        raise Invalid("Feedback goes on an assistant's message.", field="id")
    return message


def calls_of(reply: ChatMessage) -> list[dict[str, Any]]:
    """How Tally read the message that this reply answers."""
    return list(reply.trace.reading.get("calls", [])) if reply.trace else []


@transaction.atomic
def give(
    reply: ChatMessage,
    reviewer: User,
    *,
    rating: str,
    reason: str = "",
    note: str = "",
    better_reply: str = "",
    right_calls: Calls | None = None,
) -> Feedback:
    """Store a reviewer's feedback, in place of any that they gave this reply before."""
    if rating == Rating.BAD and not reason and right_calls is not None:
        reason = _what_was_wrong(calls_of(reply), right_calls)
    session = ChatSession.objects.select_for_update().get(pk=reply.session_id)
    said = {"rating": rating, "reason": reason, "note": note, "better_reply": better_reply, "right_calls": right_calls}
    feedback = _replace(reply, reviewer, by_staff=True, **said)
    _recount(session)
    return feedback


@transaction.atomic
def thumb(reply: ChatMessage, user: User, rating: str | None) -> None:
    """The user's own rating. None takes it back. A thumbs down brings the session back to the inbox."""
    session = ChatSession.objects.select_for_update().get(pk=reply.session_id)
    if rating:
        _replace(reply, user, by_staff=False, rating=rating)
    else:
        reply.feedback.filter(author=user, by_staff=False).delete()
    if rating == Rating.BAD:
        session.status = SessionStatus.NEW
    _recount(session)


def thumbs_on(replies: Sequence[ChatMessage]) -> dict[int, str]:
    return dict(Feedback.objects.filter(message__in=replies, by_staff=False).values_list("message", "rating"))


def _replace(reply: ChatMessage, author: User, *, by_staff: bool, **said: Any) -> Feedback:
    whose = {"message": reply, "author": author, "by_staff": by_staff}
    feedback = Feedback.objects.filter(**whose).last() or Feedback(**whose)
    for name, value in (said | {"created_at": timezone.now()}).items():
        setattr(feedback, name, value)
    feedback.save()
    return feedback


def _recount(session: ChatSession) -> None:
    """Bring the session's tags, trouble and quality in line with its feedback."""
    bad = list(Feedback.objects.filter(message__session=session, rating=Rating.BAD).select_related("message"))
    thumbs = [each for each in bad if not each.by_staff]
    is_unseen = any(
        each.message_id > session.reviewed_through or not session.reviewed_at or each.created_at > session.reviewed_at
        for each in thumbs
    )
    session.signs = _with(_with(session.signs, Sign.THUMBS_DOWN, bool(thumbs)), Sign.MARKED_BAD, len(bad) > len(thumbs))
    session.trouble = _with(session.trouble, Sign.THUMBS_DOWN, is_unseen)
    troubled = Q(signs__gt=0) | Q(pk__in=[each.message.trace_id for each in bad if each.message.trace_id])
    session.troubled_turns = min(session.traces.filter(troubled).count(), session.turns)
    session.save(update_fields=["signs", "trouble", "troubled_turns", "status", "updated_at"])


def _with(signs: int, sign: Sign, is_set: bool) -> int:
    return signs | sign.value if is_set else signs & ~sign.value


def _what_was_wrong(read: Calls, right: Calls) -> str:
    names = [call["name"] for call in read]
    if not right:
        return Reason.NOTHING_TO_WRITE
    if names != [call["name"] for call in right]:
        return Reason.NOT_UNDERSTOOD if names == ["unknown"] else Reason.WRONG_TOOL
    changed = {
        name
        for was, now in zip(read, right, strict=True)
        for name in {*was["arguments"], *now["arguments"]}
        if was["arguments"].get(name) != now["arguments"].get(name)
    }
    # A reviewer who leaves the date out has not faulted it.
    changed -= set() if any("posted_at" in call["arguments"] for call in right) else {"posted_at"}
    fallback = Reason.WRONG_DETAILS if changed else ""
    return next((reason for name, reason in _FIELD_REASONS.items() if name in changed), fallback)
