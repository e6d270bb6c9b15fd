"""Step 6: replies leave in order, with retries. A crash may repeat one, and never loses one."""

import logging
import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts.connections import release_connection
from bot.channels import Channel, DeliveryError, pushing_channel
from bot.correlation import correlated
from bot.messages import Reply
from bot.models import InboundMessage, OutboundMessage, OutboundStatus

logger = logging.getLogger(__name__)

_LONGEST_PAUSE = 300
_GIVE_UP_AFTER = timedelta(hours=24)
_LONGEST_RUN_SECONDS = 5  # then the sweep takes over, so that a slow chat holds up neither a thread nor a shutdown
_SWEEP_BATCH = 200


def add(
    conversation_id: str, reply: Reply, *, answers: InboundMessage | None = None, meta: Mapping[str, Any] | None = None
) -> None:
    """Queue a reply. Where the sender waits for it, the row is where they read it, and counts as sent."""
    channel = _channel_of(conversation_id)
    state = {} if channel else {"status": OutboundStatus.SENT, "sent_at": timezone.now()}
    *first_parts, last_part = _split(reply.text, channel.max_length) if channel else [reply.text]
    parts = [*map(Reply, first_parts), replace(reply, text=last_part)]
    OutboundMessage.objects.bulk_create(
        OutboundMessage(conversation_id=conversation_id, inbound=answers, meta=meta or {}, **asdict(part), **state)
        for part in parts
    )


def unsent() -> QuerySet[OutboundMessage]:
    return OutboundMessage.objects.filter(status=OutboundStatus.PENDING)


def send_due(conversation_id: str) -> None:
    """Send a conversation's replies, oldest first, until one has to wait."""
    channel = _channel_of(conversation_id)
    deadline = time.monotonic() + _LONGEST_RUN_SECONDS
    while channel and time.monotonic() < deadline and (row := _claim_next(conversation_id)):
        with correlated(row.inbound.correlation_id) if row.inbound else nullcontext():
            _send(channel, row)


def due_conversations() -> list[str]:
    """Those whose oldest unsent reply can go now."""
    earlier = unsent().filter(conversation=OuterRef("conversation"), pk__lt=OuterRef("pk"))
    due = unsent().filter(~Exists(earlier), send_after__lte=timezone.now()).order_by("send_after")
    return list(due.values_list("conversation_id", flat=True)[:_SWEEP_BATCH])


def _claim_next(conversation_id: str) -> OutboundMessage | None:
    row = unsent().filter(conversation=conversation_id).select_related("inbound").order_by("pk").first()
    now = timezone.now()
    if not row or row.send_after > now:
        return None
    # Moving send_after holds back this row, and so all behind it, until the send ends or its worker is taken for dead.
    untouched = unsent().filter(pk=row.pk, attempts=row.attempts)
    row.attempts += 1
    is_ours = untouched.update(attempts=row.attempts, send_after=now + timedelta(seconds=settings.LEASE_SECONDS))
    return row if is_ours else None


def _send(channel: Channel, row: OutboundMessage) -> None:
    release_connection()
    try:
        channel.send(row.conversation_id.partition(":")[2], row.reply)
    except Exception as error:
        ending = _after_failure(row, error if isinstance(error, DeliveryError) else DeliveryError(repr(error)))
    else:
        ending = {"status": OutboundStatus.SENT, "sent_at": timezone.now(), "error": ""}
    unsent().filter(pk=row.pk).update(**ending)


def _after_failure(row: OutboundMessage, error: DeliveryError) -> dict[str, Any]:
    now = timezone.now()
    if error.final or now - row.created_at > _GIVE_UP_AFTER:
        logger.error("Gave up on a reply to %s: %s", row.conversation_id, error)
        return {"status": OutboundStatus.FAILED, "error": str(error)}
    pause = error.retry_after or min(2 ** (row.attempts - 1), _LONGEST_PAUSE)
    logger.warning("A reply to %s will be tried again in %s s: %s", row.conversation_id, pause, error)
    return {"send_after": now + timedelta(seconds=pause), "error": str(error)}


def _channel_of(conversation_id: str) -> Channel | None:
    return pushing_channel(conversation_id.partition(":")[0])


def _split(text: str, limit: int) -> list[str]:
    """Parts within the limit, cut between lines where there are any."""
    parts = []
    while len(text) > limit:
        cut = text.rfind("\n", 1, limit + 1)
        parts.append(text[: cut if cut > 0 else limit])
        text = text[len(parts[-1]) :].lstrip("\n")
    return [*parts, text] if text else parts
