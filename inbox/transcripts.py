from collections.abc import Sequence

from django.db import transaction
from django.db.models import Value
from django.db.models.functions import Greatest
from django.utils import timezone

from accounts.models import User
from inbox.models import ChatMessage, ChatSession, SessionStatus, Trace


@transaction.atomic(savepoint=False)
def append(
    session_id: str, messages: Sequence[ChatMessage], *, user: User | None, identifier: str, trace: Trace | None = None
) -> None:
    """Save messages and their trace in a session, which is created if need be and is `new` again."""
    newest = max(message.sent_at for message in messages)
    session = ChatSession.objects.filter(pk=session_id)
    changes = {
        "status": SessionStatus.NEW,
        "last_message_at": Greatest("last_message_at", Value(newest)),
        "updated_at": timezone.now(),
        "user_identifier": identifier,
        **({"user": user} if user else {}),
    }
    if not session.update(**changes):
        # Whoever loses a race to create it still updates it.
        channel = session_id.partition(":")[0]
        first = ChatSession(session_id=session_id, channel=channel, last_message_at=newest)
        ChatSession.objects.bulk_create([first], ignore_conflicts=True)
        session.update(**changes)
    if trace:
        trace.session_id = session_id
        trace.save()
    for message in messages:
        message.session_id, message.trace = session_id, trace
    ChatMessage.objects.bulk_create(messages)


def latest(session_id: str, count: int, *, skip: int = 0) -> list[ChatMessage]:
    """The end of a transcript, oldest first."""
    newest_first = ChatMessage.objects.filter(session=session_id).select_related("trace").reverse()
    return list(newest_first[skip : skip + count])[::-1]
