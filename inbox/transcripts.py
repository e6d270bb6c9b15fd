from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import F, Prefetch, Q, QuerySet, Value
from django.db.models.functions import Greatest
from django.utils import timezone

from accounts.inserting import insert
from accounts.models import User
from accounts.prepared import prepared
from inbox import handover
from inbox.models import ChatMessage, ChatSession, Feedback, Role, SessionStatus, Trace
from inbox.triage import Assessment

_STEPS = ("queued", "slow", "act")  # "queued" is taken once the parser has read the message, and so includes that
_LONGEST_LATENCY = 2**31 - 1
_LATEST = F("latest")  # made once, since an expression is slow to hash the first time


@transaction.atomic(savepoint=False)
def append(
    session_id: str, messages: Sequence[ChatMessage], *, user: User | None, identifier: str, trace: Trace | None = None
) -> None:
    """Save messages and their trace in a session, which is created if need be, triaged, and `new` again."""
    assessment = Assessment.of(messages, trace)
    changes = {
        "last_message_at": _LATEST,
        "updated_at": timezone.now(),
        "user_identifier": identifier,
        **({"user": user.pk} if user else {}),
        **({} if all(message.meta.get("by_staff") for message in messages) else {"status": SessionStatus.NEW}),
    }
    # Only a correction or a repeat depends on what came before. Any other turn costs the session one statement.
    signs = assessment.signs()
    # With no user, a line from the sender is a stranger's, and any other is a notice to whoever has the chat.
    is_attributed = bool(user) or any(message.role == Role.USER for message in messages)
    said = assessment.said if assessment.is_typed else None
    as_usual = _session_as_usual(session_id, assessment.sent_at, said, is_attributed, user.pk if user else None)
    if assessment.corrects or not as_usual.update(**changes, **assessment.columns(signs)):
        session = _session(session_id, Value(assessment.sent_at))
        before = session.first()
        if before and is_attributed and before.user_id not in (None, user and user.pk):
            handover.set_aside(before)
            before = None
        if not before:
            # Whoever loses a race to create it still updates it.
            channel = session_id.partition(":")[0]
            first = ChatSession(session_id=session_id, channel=channel, last_message_at=assessment.sent_at)
            ChatSession.objects.bulk_create([first], ignore_conflicts=True)
        signs = assessment.signs(before)
        session.update(**changes, **assessment.columns(signs))
    if trace:
        trace.session_id, trace.signs = session_id, signs
        trace.latency_ms = min(max(round(sum(trace.timings.get(step, 0) for step in _STEPS)), 0), _LONGEST_LATENCY)
        insert([trace])
    for message in messages:
        message.session_id, message.trace = session_id, trace
    insert(messages)


def _session(session_id: str, sent_at: object) -> QuerySet[ChatSession]:
    return ChatSession.objects.filter(pk=session_id).alias(latest=Greatest("last_message_at", sent_at))


@prepared
def _session_as_usual(
    session_id: str, sent_at: datetime, said: str | None, is_attributed: bool, user_id: int | None
) -> QuerySet[ChatSession]:
    """Unless this repeats what was last said, or the chat has changed hands."""
    session = _session(session_id, sent_at)
    session = session if said is None else session.exclude(last_said=said)
    return session.filter(Q(user=user_id) | Q(user=None)) if is_attributed else session


def for_review(session: ChatSession, count: int, *, skip: int = 0) -> list[ChatMessage]:
    """The end of a transcript, oldest first, with each message's feedback."""
    return list(with_feedback(session.messages.reverse())[skip : skip + count])[::-1]


def with_feedback(messages: QuerySet[ChatMessage]) -> QuerySet[ChatMessage]:
    given = Prefetch("feedback", Feedback.objects.select_related("author").order_by("pk"))
    return messages.select_related("trace").prefetch_related(given)
