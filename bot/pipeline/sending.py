"""Step 6: replies leave in order, with retries. A crash may repeat one, and never loses one."""

import time
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone

from accounts.connections import release_connection
from accounts.prepared import prepared
from bot.channels import Channel, DeliveryError, File, Parcel
from bot.channels.errors import BotBlocked
from bot.correlation import correlated
from bot.messages import is_group
from bot.models import BlockedChat, OutboundMessage, OutboundStatus
from bot.pipeline import outbox, pacing, reach, undelivered
from bot.pipeline.chats import group_chats
from bot.pipeline.gestures import menus
from bot.pipeline.turn import plain_voice
from bot.pipeline.undelivered import Ending
from inbox import attachments

_LONGEST_RUN_SECONDS = 5  # then the sweep takes over, so that a slow chat holds up neither a thread nor a shutdown
_READ_OF_ITS_MESSAGE = [
    f"inbound__{name}"
    for name in ("channel", "correlation_id", "details", "received_at", "user__locale", "user__address")
]


def send_due(conversation_id: str) -> None:
    """Send a conversation's replies, oldest first, until one has to wait."""
    channel = outbox.channel_of(conversation_id)
    deadline = time.monotonic() + _LONGEST_RUN_SECONDS
    while channel and time.monotonic() < deadline and (row := _claim_next(conversation_id)):
        with correlated(row.inbound.correlation_id) if row.inbound else nullcontext():
            _attempt(channel, row)


def _claim_next(conversation_id: str) -> OutboundMessage | None:
    row = _unsent_in(conversation_id).first()
    now = timezone.now()
    if not row or row.send_after > now:
        return None
    # Moving send_after holds back this row, and so all behind it, until the send ends or its worker is taken for dead.
    untouched = _due(row.pk, row.attempts, now)
    row.attempts += 1
    is_ours = untouched.update(attempts=row.attempts, send_after=now + timedelta(seconds=settings.LEASE_SECONDS))
    return row if is_ours else None


def _attempt(channel: Channel, row: OutboundMessage) -> None:
    # A late report of failure counts one more attempt, and then has the last word on the row.
    ours = _at_attempt(row.pk, row.attempts)
    try:
        ending = _send(channel, row)
    except DeliveryError as error:
        with transaction.atomic():
            if ours.update(attempts=row.attempts):  # changes nothing, and locks it
                ours.update(**undelivered.ending(channel, row, error))
        if isinstance(error, undelivered.OutOfReach) and reach.is_open_for(channel, row):  # they wrote just now
            reach.reopen(row.conversation_id)
    else:
        ours.update(**ending)


def _send(channel: Channel, row: OutboundMessage) -> Ending:
    if (since := getattr(row, "blocked_since", None)) and reach.is_still_blocked(row.conversation_id, since):
        raise BotBlocked("The chat has blocked the bot")
    is_open = reach.is_open_for(channel, row)
    if not is_open and not undelivered.may_use_template(channel, row):
        raise undelivered.OutOfReach("The person has not written for too long")
    parcel = _parcel(channel, row, with_file=is_open)
    release_connection()
    if wait := pacing.wait_to_send(channel, parcel.chat):
        return {"attempts": row.attempts - 1, "send_after": timezone.now() + timedelta(seconds=wait)}
    row.template_tried, row.sent_at = not is_open, None
    try:
        ref, is_whole = (channel.send(parcel), True) if is_open else channel.send_template(parcel)
    except DeliveryError:
        raise
    except Exception as error:
        raise DeliveryError(repr(error)) from error
    # What a template could not carry follows when the person answers it.
    status = OutboundStatus.SENT if is_open or (is_whole and not row.attachment) else OutboundStatus.HELD
    return {"status": status, "sent_at": timezone.now(), "error": "", "ref": ref[:200], "template_tried": not is_open}


def _parcel(channel: Channel, row: OutboundMessage, *, with_file: bool) -> Parcel:
    chat = row.conversation_id.partition(":")[2]
    details = reach.details_for(channel, row)
    voice = plain_voice(reach.reader_of(row), details)
    kept = row.attachment if with_file else None
    return Parcel(
        chat=group_chats.current_address(channel.name, chat) if is_group(row.conversation_id) else chat,
        reply=replace(row.reply, buttons=menus.first_page(row, channel.max_buttons, voice)),
        file=File(kept.name, kept.media_type, attachments.read(kept.pk)) if kept else None,
        details=details,
        locale=voice.locale,
        menu_label=voice.say("delivery.menu"),
        tracker=undelivered.tracker(row),
    )


@prepared
def _unsent_in(conversation_id: str) -> QuerySet[OutboundMessage]:
    blocked = BlockedChat.objects.filter(pk=OuterRef("conversation_id")).values("since")
    waiting = outbox.unsent().filter(conversation=conversation_id).annotate(blocked_since=Subquery(blocked))
    own = [field.name for field in OutboundMessage._meta.concrete_fields]
    return waiting.select_related("inbound__user").only(*own, *_READ_OF_ITS_MESSAGE).order_by("pk")


@prepared
def _due(row_id: int, attempts: int, now: datetime) -> QuerySet[OutboundMessage]:
    return outbox.unsent().filter(pk=row_id, attempts=attempts, send_after__lte=now)


@prepared
def _at_attempt(row_id: int, attempts: int) -> QuerySet[OutboundMessage]:
    return outbox.unsent().filter(pk=row_id, attempts=attempts)
