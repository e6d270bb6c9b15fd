"""The replies that wait to be sent. `sending` takes them from here."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts.inserting import insert
from accounts.prepared import prepared
from bot.channels import Channel, pushing_channel
from bot.messages import Reply
from bot.models import InboundMessage, OutboundMessage, OutboundStatus

_SWEEP_BATCH = 200


def add(
    conversation_id: str, reply: Reply, *, answers: InboundMessage | None = None, meta: Mapping[str, Any] | None = None
) -> None:
    """Queue a reply. Where the sender waits for it, the row is where they read it, and counts as sent."""
    channel = channel_of(conversation_id)
    state = {} if channel else {"status": OutboundStatus.SENT, "sent_at": timezone.now()}
    shared = {"conversation_id": conversation_id, "inbound": answers, "meta": meta or {}, **state}
    insert([OutboundMessage(**shared, **asdict(part)) for part in (split(channel, reply) if channel else [reply])])


def unsent() -> QuerySet[OutboundMessage]:
    return OutboundMessage.objects.filter(status=OutboundStatus.PENDING)


def due_conversations() -> list[str]:
    """Those whose oldest unsent reply can go now."""
    return _due_conversations(timezone.now()).all()


@prepared
def _due_conversations(now: datetime) -> QuerySet[OutboundMessage, str]:
    earlier = unsent().filter(conversation=OuterRef("conversation"), pk__lt=OuterRef("pk"))
    due = unsent().filter(~Exists(earlier), send_after__lte=now).order_by("send_after")
    return due.values_list("conversation_id", flat=True)[:_SWEEP_BATCH]


def withdraw(conversation_id: str, reason: str) -> None:
    """Send nothing more of what was meant for a chat."""
    waiting = OutboundMessage.objects.filter(status__in=OutboundStatus.still_to_go())
    waiting.filter(conversation=conversation_id).update(status=OutboundStatus.FAILED, error=reason)


def channel_of(conversation_id: str) -> Channel | None:
    return pushing_channel(conversation_id.partition(":")[0])


def split(channel: Channel, reply: Reply) -> list[Reply]:
    """As few messages as hold it: the file with the first, and the buttons with the last."""
    parts: list[Reply] = []
    text, attachment_id = reply.text.strip(), reply.attachment_id
    while len(text) > (channel.max_caption if attachment_id else channel.max_length(reply)):
        room = channel.max_caption if attachment_id else channel.max_length(Reply(text))
        # What fits in a message, but not beside its buttons, is cut so that some of it is left for them.
        head = _head(text, min(room, len(text) - 1))
        parts.append(Reply(head, attachment_id=attachment_id, is_private=reply.is_private))
        text, attachment_id = text[len(head) :].lstrip(), None
    return [*parts, replace(reply, text=text, attachment_id=attachment_id)]


def _head(text: str, limit: int) -> str:
    """The start of the text, cut between lines if it has any, or else between words."""
    cuts = (text.rfind(gap, 1, limit + 1) for gap in "\n ")
    return text[: next((cut for cut in cuts if cut > 0), limit)]
