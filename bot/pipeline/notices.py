from dataclasses import asdict
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from bot.channels import pushing_channel
from bot.messages import Reply
from bot.pipeline import outbox
from inbox import transcripts
from inbox.models import ChatMessage, Role


@transaction.atomic
def notify(conversation_id: str, reply: Reply, *, user: User | None) -> None:
    """Say something that answers no message. The sweep sends it."""
    transcripts.append(
        conversation_id, [reply_line(reply, timezone.now())], user=user, identifier=identifier(conversation_id, user)
    )
    outbox.add(conversation_id, reply)


def reply_line(reply: Reply, sent_at: datetime) -> ChatMessage:
    meta = {"buttons": [asdict(button) for button in reply.buttons], "awaiting_input": reply.awaiting_input}
    return ChatMessage(role=Role.ASSISTANT, content=reply.text, meta=meta, sent_at=sent_at)


def identifier(conversation_id: str, user: User | None) -> str:
    """How staff know whose chat this is."""
    channel, _, chat = conversation_id.partition(":")
    return user.email if user and not pushing_channel(channel) else chat
