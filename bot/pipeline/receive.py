"""Step 1, for channels that are answered later: store the message, and wake a worker."""

import logging
from dataclasses import replace

from django.core.cache import cache

from accounts import rate_limits
from accounts.errors import Invalid
from bot.channels import events, pushing_channel
from bot.messages import Kind, Message, Reply, conversation_id, is_group
from bot.pipeline import inbound, reach, tasks, turn, undelivered
from bot.pipeline.chats import group_chats, groups, linked
from bot.pipeline.dispatch import dispatcher
from bot.pipeline.notices import notify

logger = logging.getLogger(__name__)

_MAX_WAITING = 1000
_FULL_NOTICE_SECONDS = 600


def receive(event: events.Event) -> None:
    """Safe to repeat. It raises only when the event could not be stored, so that the channel sends it again."""
    match event:
        case Message():
            if message := groups.admit(event) if is_group(event.conversation_id) else event:
                _receive_message(message)
        case events.Undelivered():
            undelivered.report(event)
        case events.Blocking():
            (reach.block if event.is_blocked else reach.unblock)(conversation_id(event.channel, event.chat))
        case events.SenderMoved():
            linked.follow(event)
        case events.GroupMoved():
            group_chats.move(event.channel, event.old_chat, event.new_chat)
        case events.GroupLeft():
            group_chats.bind(event.channel, event.chat, None)


def _receive_message(message: Message) -> None:
    if _has_no_room(message):
        _turn_away(message)
        return
    try:
        inbound.check(message)
    except Invalid as refusal:
        if message.details.get("overheard"):
            return
        # An error status would only bring it back, so it takes its turn and is refused in the chat.
        details = {**message.details, "reason": refusal.details["reason"]}
        message = replace(message, kind=Kind.REFUSED, text="", button="", ref="", details=details)
    is_new = inbound.store(message)
    if (channel := pushing_channel(message.channel)) and channel.window:
        reach.reopen(message.conversation_id)
    if is_new:
        dispatcher.wake(tasks.run_turn, message.conversation_id)


def _has_no_room(message: Message) -> bool:
    # Only a sender who outruns the limit builds a backlog, so nobody else pays for counting one.
    sender = inbound.sender_key(message.channel, message.sender)
    is_flooding = rate_limits.hit(f"arrivals:{sender}", inbound.SENDER_LIMIT) or cache.get(_full_key(message))
    return bool(is_flooding) and inbound.backlog(message) >= _MAX_WAITING and not inbound.find(message)


def _turn_away(message: Message) -> None:
    if cache.add(_full_key(message), True, _FULL_NOTICE_SECONDS):
        logger.warning("%s has %s messages waiting, and new ones are refused", message.conversation_id, _MAX_WAITING)
        user = turn.find_sender(message.channel, message.sender)
        text = turn.plain_voice(user, message.details).say("notice.too_many_waiting")
        notify(message.conversation_id, Reply(text), user=user)


def _full_key(message: Message) -> str:
    return f"full:{inbound.sender_key(message.channel, message.sender)}"
