"""What staff do to a conversation that reaches beyond its transcript."""

from django.db import transaction
from django.utils import timezone

from accounts.errors import Invalid
from accounts.models import User
from accounts.text import is_storable
from bot.messages import Reply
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
