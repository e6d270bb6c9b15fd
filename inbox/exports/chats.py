"""Sessions as plain data. Every format is made from this, so none can skip the redaction."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from inbox.models import ChatMessage, ChatSession, Role
from inbox.redaction import Redactor

Chat = dict[str, Any]

_AT_A_TIME = 50
_TRACED = ("results", "timings", "llm_calls", "input_tokens", "output_tokens", "prompt_version", "error")
_SAID = ("rating", "reason", "by_staff", "note", "better_reply", "right_calls", "created_at")


def chats_of(sessions: QuerySet[ChatSession], *, redacted: bool) -> Iterator[Chat]:
    ids = iter(list(sessions.order_by("created_at", "pk").values_list("pk", flat=True)))
    while some := list(islice(ids, _AT_A_TIME)):
        transcripts = defaultdict(list)
        for line in ChatMessage.objects.filter(session__in=some).select_related("trace").prefetch_related("feedback"):
            transcripts[line.session_id].append(line)
        for session in ChatSession.objects.filter(pk__in=some).select_related("user").order_by("created_at", "pk"):
            chat = _chat(session, transcripts[session.pk])
            yield _redacted(chat, session) if redacted else chat


def _chat(session: ChatSession, lines: Sequence[ChatMessage]) -> Chat:
    return {
        "session_id": session.pk,
        "user_identifier": session.user_identifier,
        "channel": session.channel,
        "locale": session.user.locale if session.user else None,
        "timezone": session.user.timezone if session.user else None,
        "status": session.status,
        "tags": session.all_tags,
        "admin_notes": session.admin_notes,
        "created_at": session.created_at,
        "last_message_at": session.last_message_at,
        "messages": list(map(_message, lines)),
    }


def _message(line: ChatMessage) -> dict[str, Any]:
    message: dict[str, Any] = {"id": line.pk, "role": line.role, "content": line.content, "sent_at": line.sent_at}
    message |= {name: line.meta[name] for name in ("kind", "by_staff") if name in line.meta}
    if line.role == Role.ASSISTANT:
        oldest_first = sorted(line.feedback.all(), key=lambda each: (each.created_at, each.pk))
        message["feedback"] = [{name: getattr(each, name) for name in _SAID} for each in oldest_first]
        if trace := line.trace:
            # The parser's explanation cuts the message into pieces, in which no detail could be recognised.
            reading = {name: value for name, value in trace.reading.items() if name != "explanation"}
            message["trace"] = {"reading": reading, **{name: getattr(trace, name) for name in _TRACED}}
    return message


def _redacted(chat: Chat, session: ChatSession) -> Chat:
    redactor = Redactor([session.user.full_name, session.user.nickname] if session.user else [])
    redactor.add_names_in(chat["messages"])
    for message in chat["messages"]:  # someone who is introduced late is a person from the start
        redactor.text(message["content"])
    # A chat's id can be a phone number.
    return {**redactor.data(chat), "session_id": f"{session.channel}:~{session.alias}", "user_identifier": "[user]"}
