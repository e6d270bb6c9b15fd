"""A user's several chats on the web. Each is a conversation of its own, with its own question and undo."""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from accounts.errors import Conflict, NotFound
from accounts.models import User
from bot import erasing
from bot.channels import web
from bot.models import WebChat
from bot.pipeline import inbound
from inbox.models import ChatMessage, ChatSession, Role

MOST_CHATS = 100
_TITLE_FROM_TEXT = 40


@dataclass(frozen=True)
class Chat:
    id: str
    session_id: str
    title: str
    last_message_at: datetime | None


def of(user: User) -> list[Chat]:
    """The main one first, and then the latest. One that was given no title is called by its first message."""
    first_said = ChatMessage.objects.filter(session=OuterRef("pk"), role=Role.USER).exclude(content="")
    sessions = ChatSession.objects.filter(user=user, channel=web.NAME)
    spoken = {each.pk: each for each in sessions.annotate(first_said=Subquery(first_said.values("content")[:1]))}
    main = web.session_id(user)
    rows = {main: WebChat(pk=main)} | user.web_chats.in_bulk()

    def last_used(row: WebChat) -> tuple[bool, datetime]:
        return row.pk == main, spoken[row.pk].last_message_at if row.pk in spoken else row.created_at

    chats = []
    for row in sorted(rows.values(), key=last_used, reverse=True):
        session = spoken.get(row.pk)
        opening = " ".join((session.first_said or "").split()) if session and row.pk != main else ""
        title = row.title or Truncator(opening).chars(_TITLE_FROM_TEXT)
        chats.append(Chat(web.chat_id_of(row.pk), row.pk, title, session.last_message_at if session else None))
    return chats


def session_id(user: User, chat_id: str) -> str:
    """Of a chat that this user has."""
    wanted = web.session_id(user, chat_id)
    if chat_id == web.MAIN_CHAT or user.web_chats.filter(pk=wanted).exists():
        return wanted
    raise NotFound(_("You have no such chat."), field="chat_id")


def get(user: User, chat_id: str) -> Chat:
    wanted = session_id(user, chat_id)
    return next(chat for chat in of(user) if chat.session_id == wanted)


def start(user: User, title: str = "") -> Chat:
    if user.web_chats.filter(job=None, pulse=None).count() >= MOST_CHATS:
        raise Conflict(_("You can have at most 100 chats. Delete one first."), field="title", reason="too_many")
    row = WebChat.start(user, title)
    return Chat(web.chat_id_of(row.pk), row.pk, title, None)


def rename(user: User, chat_id: str, title: str) -> Chat:
    user.web_chats.update_or_create(pk=session_id(user, chat_id), defaults={"title": title})
    return get(user, chat_id)


@transaction.atomic
def delete(user: User, chat_id: str) -> None:
    """With its messages, files and job. The entries that it made stay, and the main chat starts again, empty."""
    doomed = session_id(user, chat_id)
    if inbound.has_waiting(doomed):
        raise Conflict(_("Tally is still answering in this chat. Try again in a moment."), field="id", reason="busy")
    erasing.delete_web_chat(doomed)


def delete_line(user: User, line_id: int) -> None:
    if not (line := ChatMessage.objects.filter(pk=line_id, session__user=user, session__channel=web.NAME).first()):
        raise NotFound("Your chats have no such message.", field="id")
    erasing.delete_message(line)
