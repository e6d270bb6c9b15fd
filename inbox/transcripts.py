from collections.abc import Sequence

from django.db import transaction
from django.db.models import Prefetch, Q, QuerySet, Value
from django.db.models.functions import Greatest
from django.utils import timezone

from accounts.models import User
from inbox import handover
from inbox.models import ChatMessage, ChatSession, Feedback, Role, SessionStatus, Trace
from inbox.triage import Assessment

_STEPS = ("queued", "slow", "act")  # "queued" is taken once the parser has read the message, and so includes that
_LONGEST_LATENCY = 2**31 - 1


@transaction.atomic(savepoint=False)
def append(
    session_id: str, messages: Sequence[ChatMessage], *, user: User | None, identifier: str, trace: Trace | None = None
) -> None:
    """Save messages and their trace in a session, which is created if need be, triaged, and `new` again."""
    assessment = Assessment.of(messages, trace)
    session = ChatSession.objects.filter(pk=session_id)
    changes = {
        "last_message_at": Greatest("last_message_at", Value(assessment.sent_at)),
        "updated_at": timezone.now(),
        "user_identifier": identifier,
        **({"user": user} if user else {}),
        **({} if all(message.meta.get("by_staff") for message in messages) else {"status": SessionStatus.NEW}),
    }
    # Only a correction or a repeat depends on what came before. Any other turn costs the session one statement.
    signs = assessment.signs()
    unrepeated = session.exclude(last_said=assessment.said) if assessment.is_typed else session
    # With no user, a line from the sender is a stranger's, and any other is a notice to whoever has the chat.
    is_attributed = bool(user) or any(message.role == Role.USER for message in messages)
    own = unrepeated.filter(Q(user=user) | Q(user=None)) if is_attributed else unrepeated
    if assessment.corrects or not own.update(**changes, **assessment.columns(signs)):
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
        trace.save()
    for message in messages:
        message.session_id, message.trace = session_id, trace
    ChatMessage.objects.bulk_create(messages)


def for_review(session: ChatSession, count: int, *, skip: int = 0) -> list[ChatMessage]:
    """The end of a transcript, oldest first, with each message's feedback."""
    return list(with_feedback(session.messages.reverse())[skip : skip + count])[::-1]


def with_feedback(messages: QuerySet[ChatMessage]) -> QuerySet[ChatMessage]:
    given = Prefetch("feedback", Feedback.objects.select_related("author").order_by("pk"))
    return messages.select_related("trace").prefetch_related(given)
