import uuid
from datetime import datetime

from django.utils import timezone

from accounts.models import User
from bot.messages import Kind, Message, conversation_id

NAME = "web"


def session_id(user: User) -> str:
    return conversation_id(NAME, str(user.pk))


def read_request(
    user: User, message: str, button: str = "", message_id: str = "", sent_at: datetime | None = None
) -> Message:
    ref = message_id or uuid.uuid4().hex
    return Message(
        channel=NAME,
        delivery_id=f"{user.pk}:{ref}",  # one user's ids must not collide with another's
        chat=str(user.pk),
        sender=str(user.pk),
        sent_at=sent_at or timezone.now(),
        kind=Kind.BUTTON if button else Kind.TEXT,
        text=message,
        button=button,
        ref=ref,
        user_id=user.pk,
    )
