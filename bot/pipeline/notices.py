from django.db import transaction
from django.utils import timezone

from accounts.models import User
from bot.channels import pushing_channel
from bot.messages import Reply
from bot.pipeline import outbox
from inbox import transcripts
from inbox.models import ChatMessage, Role


@transaction.atomic
def notify(conversation_id: str, text: str, *, user: User | None) -> None:
    """Say something that answers no message. The sweep sends it."""
    line = ChatMessage(role=Role.ASSISTANT, content=text, sent_at=timezone.now())
    transcripts.append(conversation_id, [line], user=user, identifier=identifier(conversation_id, user))
    outbox.add(conversation_id, Reply(text))


def identifier(conversation_id: str, user: User | None) -> str:
    """How staff know whose chat this is."""
    channel, _, chat = conversation_id.partition(":")
    return user.email if user and not pushing_channel(channel) else chat
