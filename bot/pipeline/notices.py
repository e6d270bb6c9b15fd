"""What Tally says unasked, and how any reply appears in a transcript."""

import re
from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts import links
from accounts.models import User
from bot.channels import pushing_channel, web
from bot.messages import Reply, split_chat
from bot.pipeline import outbox, reach
from inbox import transcripts
from inbox.models import ChatMessage, Role
from inbox.models.sessions import WITHHELD

_CONNECT_LINK = re.compile(f"/connect/{links.CODE}")  # with its number, it would let a reader take the chat


@transaction.atomic
def notify(
    conversation_id: str,
    reply: Reply,
    *,
    user: User | None,
    meta: Mapping[str, Any] | None = None,
    marks: Mapping[str, Any] | None = None,
) -> None:
    """Say something that answers no message. The sweep sends it. `meta` is its outbox row's, and `marks` its line's."""
    line = reply_line(reply, timezone.now())
    line.meta |= marks or {}
    transcripts.append(conversation_id, [line], user=user, identifier=identifier(conversation_id, user))
    outbox.add(conversation_id, reply, meta={**(meta or {}), "line": line.pk})


@transaction.atomic
def tell(user: User, reply: Reply) -> None:
    """Speak first: in the linked chat that they used last, and on the web."""
    for chat in dict.fromkeys([reach.last_used_chat(user), web.session_id(user)]):
        notify(chat, reply, user=user)


def reply_line(reply: Reply, sent_at: datetime) -> ChatMessage:
    meta = {"buttons": [asdict(button) for button in reply.buttons], "awaiting_input": reply.awaiting_input}
    if reply.is_private:
        return ChatMessage(role=Role.ASSISTANT, content=WITHHELD, meta=meta | {"outside": True}, sent_at=sent_at)
    return ChatMessage(
        role=Role.ASSISTANT, content=_CONNECT_LINK.sub("/connect/••••••••", reply.text), meta=meta, sent_at=sent_at
    )


def identifier(conversation_id: str, user: User | None) -> str:
    """How staff know whose chat this is."""
    channel, _, chat = conversation_id.partition(":")
    return user.email if user and not pushing_channel(channel) else split_chat(chat).member or chat
