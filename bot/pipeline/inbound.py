"""The queue of record. A message is safe once it is a row here."""

from contextlib import nullcontext
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import IntegrityError, connection, transaction
from django.db.models import Exists, Min, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Invalid
from accounts.inserting import insert
from accounts.passwords import without_reset_tokens
from accounts.prepared import prepared
from accounts.rate_limits import Limit
from accounts.text import is_storable
from bot.messages import MAX_LENGTH, Message
from bot.models import Conversation, InboundMessage, InboundStatus
from bot.pipeline.leases import LeaseLost

SENDER_LIMIT = Limit(30, seconds=60)

_WAKE_GRACE = timedelta(seconds=1)  # how long the sweep leaves a new message to the worker that was woken for it
_SWEEP_BATCH = 200


def sender_key(channel: str, sender: str) -> str:
    return f"sender:{channel}:{sender}"


def check(message: Message) -> None:
    if len(message.text) > MAX_LENGTH:
        raise Invalid(_("A message can have at most 4,096 characters."), field="message", reason="too_long")
    if not is_storable(message.text + message.button):
        raise Invalid(_("The message holds a NUL byte or a broken character."), field="message", reason="broken_text")


def store(message: Message, *, conversation: str = "") -> InboundMessage | None:
    """Insert the message, or give None for a redelivery."""
    row = InboundMessage(
        conversation_id=conversation or message.conversation_id,
        channel=message.channel,
        delivery_id=message.delivery_id,
        sender=message.sender,
        user_id=message.user_id,
        kind=message.kind,
        text=without_reset_tokens(message.text),  # someone may forward their link, and staff read chats
        button=message.button,
        ref=message.ref,
        details=message.details,
        sent_at=message.sent_at,
    )
    try:
        # One statement needs no transaction, but a failed one would spoil a transaction around it.
        with transaction.atomic() if connection.in_atomic_block else nullcontext():
            insert([row])
    except IntegrityError:
        if find(message):
            return None
        raise
    return row


def find(message: Message) -> InboundMessage | None:
    return _delivered(message.channel, message.delivery_id).first()


def waiting() -> QuerySet[InboundMessage]:
    """The messages that need a turn. Those held for maintenance have had theirs, until it ends."""
    return _waiting(settings.DISABLE_AI)


def unhandled() -> QuerySet[InboundMessage]:
    return InboundMessage.objects.filter(status__in=[InboundStatus.PENDING, InboundStatus.HELD])


def next_waiting(conversation_id: str) -> InboundMessage | None:
    return _queue_of(conversation_id, settings.DISABLE_AI).first()


def has_waiting(conversation_id: str) -> bool:
    return bool(_waiting_ids(conversation_id, settings.DISABLE_AI).first())


def backlog(message: Message) -> int:
    """How many of this sender's messages are still to be handled."""
    return unhandled().filter(conversation=message.conversation_id, sender=message.sender).count()


def update(message: InboundMessage, **columns: Any) -> None:
    """Change a message only if no other worker has moved it on since it was read."""
    if not _still(message.pk, message.status).update(**columns):
        raise LeaseLost


def note(message: InboundMessage, **details: Any) -> None:
    """Keep what slow work has found, so that another try need not find it again."""
    message.details = {**message.details, **details}
    update(message, details=message.details)


def stranded_conversations() -> list[str]:
    """Those with a message waiting and nobody at work on it, longest wait first."""
    now = timezone.now()
    return [row["conversation_id"] for row in _stranded(now, now - _WAKE_GRACE, settings.DISABLE_AI).all()]


def _waiting(in_maintenance: bool) -> QuerySet[InboundMessage]:
    return InboundMessage.objects.filter(status=InboundStatus.PENDING) if in_maintenance else unhandled()


@prepared
def _queue_of(conversation_id: str, in_maintenance: bool) -> QuerySet[InboundMessage]:
    return _waiting(in_maintenance).filter(conversation=conversation_id).select_related("conversation").order_by("pk")


@prepared
def _waiting_ids(conversation_id: str, in_maintenance: bool) -> QuerySet[InboundMessage, int]:
    return _waiting(in_maintenance).filter(conversation=conversation_id).values_list("pk", flat=True)


@prepared
def _stranded(now: datetime, received_by: datetime, in_maintenance: bool) -> QuerySet[InboundMessage, Any]:
    busy = Conversation.objects.filter(pk=OuterRef("conversation_id"), busy_until__gt=now)
    stranded = _waiting(in_maintenance).filter(~Exists(busy), received_at__lte=received_by)
    return stranded.values("conversation_id").annotate(first=Min("pk")).order_by("first")[:_SWEEP_BATCH]


@prepared
def _delivered(channel: str, delivery_id: str) -> QuerySet[InboundMessage]:
    return InboundMessage.objects.filter(channel=channel, delivery_id=delivery_id)


@prepared
def _still(message_id: int, status: str) -> QuerySet[InboundMessage]:
    return InboundMessage.objects.filter(pk=message_id, status=status)
