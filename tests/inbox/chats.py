"""Sessions made without running a turn."""

import uuid
from datetime import timedelta

from django.utils import timezone

from inbox import transcripts
from inbox.models import ChatMessage, ChatSession, Trace


def turn(session_id, said="pan 1200", *, reply="Anoté", user=None, days_ago=0, **traced):
    """Gives the reply."""
    sent_at = timezone.now() - timedelta(days=days_ago)
    lines = [
        ChatMessage(role=role, content=text, sent_at=sent_at) for role, text in (("user", said), ("assistant", reply))
    ]
    trace = Trace(correlation_id=uuid.uuid4(), **traced)
    transcripts.append(session_id, lines, user=user, identifier=session_id.partition(":")[2], trace=trace)
    return lines[1]


def web_id(person):
    return f"web:{person.user.pk}"


def last_reply(person):
    return ChatMessage.objects.filter(session__user=person.user, role="assistant").last()


def stored(session_id):
    return ChatSession.objects.get(pk=session_id)
