"""One turn as a real user, on a scratch copy of their data. Nothing is stored, and nothing is sent."""

import threading
from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any

from django.db.models import CASCADE, Q, QuerySet
from django.utils import timezone

from accounts.errors import Invalid, RateLimited
from accounts.models import User
from bot.channels import pushing_channel, terminal, web
from bot.learning import scratch
from bot.messages import Message
from bot.models import Conversation, OutboundMessage
from bot.pipeline import inbound
from bot.pipeline.converse import converse
from finance.models import Book, DailyRate, EntryChange, PlanChange
from inbox.models import ChatMessage, ChatSession, Trace
from inbox.staff import Viewer

_SECONDS = 180
_HISTORY_COPIED = 200  # of chat messages, and of the changes that undo can reach
_RATES_COPIED = timedelta(days=400)
# A user's rows in these are sign-ins, links, queues and logs. In any other app they are what a turn reads.
_NOT_THEIR_DATA = ("accounts", "admin", "bot", "inbox")
_TRACED = ("reading", "results", "timings", "input_tokens", "output_tokens", "prompt_version", "error")
_room = threading.BoundedSemaphore(2)  # each trial is a process


def try_message(admin: User, user: User, text: str, channel: str = web.NAME) -> dict[str, Any]:
    """What /chat would answer, and the turn's `trace`."""
    message = _message(user, text, channel)
    inbound.check(message)
    if not _room.acquire(timeout=10):
        raise RateLimited(10)
    try:
        Viewer(admin).log_reading([ChatSession(session_id=message.conversation_id, user=user)], "test")
        rows = _rows_of(user, message.conversation_id)
        return scratch.run(take_turn, message, rows=rows, with_model=True, seconds=_SECONDS)
    finally:
        _room.release()


def take_turn(message: Message) -> dict[str, Any]:
    """The part that runs on scratch data."""
    Conversation.objects.update(lease_token=None, busy_until=timezone.now())
    Conversation.objects.filter(question__is_private=True).update(question=None)  # a yes would show it to staff
    answer = converse(replace(message, sent_at=timezone.now()), limited=False)
    parts = OutboundMessage.objects.filter(inbound__correlation_id=answer.correlation_id).order_by("pk")
    return {
        "reply": "\n".join(part.text for part in parts),
        "buttons": [asdict(button) for button in answer.reply.buttons],
        "awaiting_input": answer.reply.awaiting_input,
        "tools": answer.tools,
        "llm_calls": answer.llm_calls,
        "session_id": answer.session_id,
        "trace": Trace.objects.filter(correlation_id=answer.correlation_id).values(*_TRACED).last(),
    }


def _message(user: User, text: str, channel: str) -> Message:
    if channel not in (web.NAME, terminal.NAME) and not pushing_channel(channel):
        raise Invalid("Tally has no channel of this name.", field="channel")
    message = web.read_request(user, text)
    chat = message.chat
    if pushing_channel(channel):
        link = user.channel_links.filter(channel=channel).order_by("pk").last()
        chat = link.external_id if link else "0"  # a chat that cannot be anyone's
    return replace(message, channel=channel, chat=chat, sender=chat)


def _rows_of(user: User, conversation_id: str) -> Iterator[QuerySet[Any]]:
    book = Book.objects.filter(memberships__user=user)
    yield User.objects.filter(Q(pk=user.pk) | Q(membership__book__in=book))
    yield from _with_dependants(book)
    for relation in User._meta.related_objects:
        model: Any = relation.related_model
        is_theirs = relation.one_to_one or model._meta.app_label not in _NOT_THEIR_DATA
        if is_theirs and relation.on_delete is CASCADE:
            yield from _with_dependants(model._default_manager.filter(**{relation.field.name: user}))
    yield DailyRate.objects.filter(date__gte=timezone.now() - _RATES_COPIED)
    yield Conversation.objects.filter(pk=conversation_id)
    yield ChatSession.objects.filter(pk=conversation_id)
    lines = _newest(ChatMessage.objects.filter(session=conversation_id))
    yield lines
    yield Trace.objects.filter(pk__in=lines.values("trace"))


def _with_dependants(rows: QuerySet[Any], seen: tuple[type, ...] = ()) -> Iterator[QuerySet[Any]]:
    """These rows, and all that deleting them would delete."""
    yield _newest(rows) if rows.model in (EntryChange, PlanChange) else rows
    seen = (*seen, rows.model)
    for relation in rows.model._meta.related_objects:
        if relation.on_delete is CASCADE and relation.related_model not in seen:
            dependants = relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": rows})
            yield from _with_dependants(dependants, seen)


def _newest(rows: QuerySet[Any]) -> QuerySet[Any]:
    newest = list(rows.order_by("-pk").values_list("pk", flat=True)[:_HISTORY_COPIED])
    return rows.filter(pk__in=newest)
