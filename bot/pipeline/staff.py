"""What staff do to a conversation that reaches beyond its transcript."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accounts.errors import Invalid
from accounts.models import User
from accounts.text import is_storable
from bot.messages import Reply
from bot.models import Conversation, InboundMessage, InboundStatus, OutboundMessage, OutboundStatus
from bot.pipeline import outbox
from bot.pipeline.turn import plain_voice
from inbox import handover, transcripts
from inbox.models import ChatMessage, ChatSession, Role

MAX_ANSWER = 4000


@transaction.atomic
def answer(session: ChatSession, author: User, text: str) -> ChatMessage:
    """Write to the person on their channel, under a line that says it is from the team. The sweep sends it."""
    if not (text := text.strip()) or len(text) > MAX_ANSWER or not is_storable(text):
        raise Invalid(f"An answer is text of 1 to {MAX_ANSWER:,} characters.", field="text")
    if handover.chat_of(session.pk) != session.pk:
        raise Invalid("This chat has changed hands, so an answer would reach someone else.", field="text")
    signed = plain_voice(session.user, {}).say("staff.answer", text=text)
    meta = {"by_staff": True, "author_id": author.pk, "author": author.full_name or author.email}
    line = ChatMessage(role=Role.ASSISTANT, content=signed, meta=meta, sent_at=timezone.now())
    transcripts.append(session.pk, [line], user=None, identifier=session.user_identifier)
    outbox.add(session.pk, Reply(signed), meta={"line": line.pk})
    return line


@transaction.atomic
def delete_sessions(session_ids: Sequence[str]) -> None:
    """With their messages, traces, feedback and files, and the queue's copies of what was said.

    The queue's rows stay, emptied, because they are what keeps a redelivered message from being recorded twice.
    """
    asked, answered = Q(conversation__in=session_ids), Q(conversation__in=session_ids)
    set_aside = ChatSession.objects.filter(pk__in=session_ids, pk__contains=handover.MARK)
    for session_id, user_id in set_aside.values_list("pk", "user"):
        asked |= Q(conversation=handover.chat_of(session_id), user=user_id)
        answered |= Q(conversation=handover.chat_of(session_id), inbound__user=user_id)
    handled = InboundMessage.objects.filter(status__in=[InboundStatus.DONE, InboundStatus.PARKED])
    handled.filter(asked).update(text="", details={}, error="", status=InboundStatus.DONE)
    ended = OutboundMessage.objects.filter(status__in=[OutboundStatus.SENT, OutboundStatus.FAILED])
    ended.filter(answered).update(text="", buttons=[])
    Conversation.objects.filter(pk__in=session_ids).update(question=None, last_call=None)
    ChatSession.objects.filter(pk__in=session_ids).delete()
