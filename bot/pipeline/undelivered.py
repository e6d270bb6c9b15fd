"""What becomes of a reply that did not go out: another try, a template, another chat, a wait, or nothing."""

import logging
import re
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from bot.channels import Channel, DeliveryError, errors, events, pushing_channel, web
from bot.messages import Action, Reply, split_chat
from bot.models import OutboundMessage, OutboundStatus
from bot.pipeline import outbox, reach
from bot.pipeline.chats import group_chats
from bot.pipeline.notices import notify
from bot.pipeline.turn import plain_voice
from bot.replies import Voice
from inbox.models import ChatMessage, Role

logger = logging.getLogger(__name__)

Ending = dict[str, Any]  # the row's new columns

_LONGEST_PAUSE = 300
_GIVE_UP_AFTER = timedelta(hours=24)
_ALERT_EVERY = timedelta(hours=24)
_SAME_MOMENT = timedelta(seconds=2)
_FOR_THE_OPERATOR = "The operator must act. "
_TRACKER = re.compile(r"tally:([0-9]{1,18}):([0-9]{1,9})")
_ONLY_IN_THEIR_CHAT = (Action.YES, Action.NO, Action.UNLINK, Action.MOVE, Action.STAY)


class OutOfReach(DeliveryError):
    """The window is closed, and no template can go."""


def tracker(row: OutboundMessage) -> str:
    """Names one attempt. A report of failure can come before the answer that gives the message's id."""
    return f"tally:{row.pk}:{row.attempts}"


@transaction.atomic
def report(event: events.Undelivered) -> None:
    """Safe to repeat: the row moves on to its next attempt, which the report does not name."""
    named = Q(ref=event.ref) if event.ref else Q(pk=None)
    if tracked := _TRACKER.fullmatch(event.tracker):
        named |= Q(pk=tracked[1], attempts=tracked[2], status=OutboundStatus.PENDING)
    rows = OutboundMessage.objects.filter(named, conversation__id__startswith=f"{event.channel}:")
    row = rows.exclude(status__in=[OutboundStatus.FAILED, OutboundStatus.FORWARDED]).select_for_update().first()
    if row and (channel := pushing_channel(event.channel)):
        again = {"status": OutboundStatus.PENDING, "ref": "", "sent_at": None, "attempts": row.attempts + 1}
        OutboundMessage.objects.filter(pk=row.pk).update(**again | ending(channel, row, event.error))


def may_use_template(channel: Channel, row: OutboundMessage) -> bool:
    return channel.has_template() and not row.template_tried and bool(reach.owner_of(row.conversation_id))


def ending(channel: Channel, row: OutboundMessage, error: DeliveryError) -> Ending:
    """Call it in a transaction with the row's update, since it may queue the reply elsewhere."""
    at_once = {"send_after": timezone.now(), "error": str(error)}
    if isinstance(error, OutOfReach):
        return _forward_or_hold(channel, row)
    if isinstance(error, errors.BotBlocked):
        reach.block(row.conversation_id)
        is_forwarded = not reach.is_answer(row) and _forward(row)
        return {"status": OutboundStatus.FORWARDED if is_forwarded else OutboundStatus.FAILED, "error": str(error)}
    if row.template_tried and (error.final or isinstance(error, errors.WindowClosed)):
        logger.error("The template did not reach %s: %s", row.conversation_id, error)
        return at_once | {"template_tried": True}
    if isinstance(error, errors.WindowClosed):
        return at_once | {"window_closed_at": row.sent_at or timezone.now()}
    if isinstance(error, errors.ChatMoved) and row.attempts <= 3:
        group_chats.move(channel.name, split_chat(row.conversation_id.partition(":")[2]).place, error.new_chat)
        return at_once
    if error.final and row.attachment_id:
        note = plain_voice(reach.reader_of(row), {}).say("delivery.file_failed")
        return at_once | {"attachment": None, "text": f"{row.text}\n{note}".strip()}
    return _retry_or_give_up(channel, row, error) | {"template_tried": False}


def waiting_for_operator(channel: str) -> str:
    """Why this channel's replies are stuck, if only the operator can free them."""
    stuck = outbox.unsent().filter(conversation__id__startswith=f"{channel}:", error__startswith=_FOR_THE_OPERATOR)
    return (stuck.values_list("error", flat=True).last() or "").removeprefix(_FOR_THE_OPERATOR)


def _retry_or_give_up(channel: Channel, row: OutboundMessage, error: DeliveryError) -> Ending:
    now = timezone.now()
    if error.final or now - row.created_at > _GIVE_UP_AFTER:
        logger.error("Gave up on a reply to %s: %s", row.conversation_id, error)
        return {"status": OutboundStatus.FAILED, "error": str(error)}
    base = 4 if isinstance(error, errors.TooFast) else 2
    pause = error.retry_after or min(base ** min(row.attempts - 1, 10), _LONGEST_PAUSE)
    later = {"send_after": now + timedelta(seconds=pause), "error": str(error)}
    if isinstance(error, errors.NeedsOperator):
        logger.error("No reply can go out on %s until the operator acts: %s", channel.title, error)
        _alert_owners(channel, error)
        return later | {"error": f"{_FOR_THE_OPERATOR}{error}"}
    logger.warning("A reply to %s will be tried again in %s s: %s", row.conversation_id, pause, error)
    return later


def _alert_owners(channel: Channel, error: DeliveryError) -> None:
    """Once a day, in their web chat and in their chats on the channels that still work."""
    for owner in User.objects.filter(is_superuser=True, is_active=True):
        on_the_web = web.session_id(owner)
        recent = OutboundMessage.objects.filter(
            status=OutboundStatus.SENT, conversation=on_the_web, created_at__gt=timezone.now() - _ALERT_EVERY
        )
        if not recent.filter(meta__alert=channel.name).exists():
            alert = Reply(Voice(owner.locale).say("delivery.operator", channel=channel.title, fault=error))
            others = [chat for chat in reach.open_chats(owner) if outbox.channel_of(chat) is not channel]
            for chat in (on_the_web, *others):
                notify(chat, alert, user=owner, meta={"alert": channel.name})


def _forward_or_hold(channel: Channel, row: OutboundMessage) -> Ending:
    if not reach.owner_of(row.conversation_id):
        return {"status": OutboundStatus.FAILED, "error": "The window is closed, and the chat is not linked"}
    if _forward(row):
        return {"status": OutboundStatus.FORWARDED}
    return {"status": OutboundStatus.HELD}


def _forward(row: OutboundMessage) -> bool:
    """Queue the reply in another of its reader's chats, unless it has come from one."""
    user = None if row.meta.get("forwarded") else reach.owner_of(row.conversation_id)
    others = [chat for chat in reach.open_chats(user) if chat != row.conversation_id] if user else []
    if not others:
        return False
    moment = (row.created_at - _SAME_MOMENT, row.created_at + _SAME_MOMENT)
    # An announcement went to every chat already.
    if not OutboundMessage.objects.filter(conversation__in=others, text=row.text, created_at__range=moment).exists():
        buttons = tuple(each for each in row.reply.buttons if each.data.partition(":")[0] not in _ONLY_IN_THEIR_CHAT)
        notify(others[0], replace(row.reply, buttons=buttons), user=user, meta={"forwarded": True}, marks=_marks(row))
    return True


def _marks(row: OutboundMessage) -> dict[str, Any]:
    """Outside text is still that in another chat."""
    own = Q(trace__correlation_id=row.inbound.correlation_id) if row.inbound else Q(pk=row.meta.get("line"))
    line = ChatMessage.objects.filter(own, session=row.conversation_id, role=Role.ASSISTANT).last()
    return {name: line.meta[name] for name in ("outside", "citations") if line and name in line.meta}
