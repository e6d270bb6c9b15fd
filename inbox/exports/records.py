"""Chats for people and their programs to read."""

import csv
import json
from collections.abc import Iterable, Iterator
from io import StringIO
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder

from accounts.spreadsheets import escape_cell
from inbox.exports.chats import Chat

_OF_CHAT = ("session_id", "user_identifier", "channel", "locale", "status", "tags", "admin_notes")
_OF_FEEDBACK = ("rating", "reason", "note", "better_reply", "right_calls")
_COLUMNS = (*_OF_CHAT, "message_id", "sent_at", "role", "content", "calls", "user_rating", *_OF_FEEDBACK)


def to_json(value: Any) -> str:
    text = json.dumps(value, cls=DjangoJSONEncoder, ensure_ascii=False)
    # Many readers of JSONL take these for the end of a line.
    return text.replace("\u2028", "\\u2028").replace("\u2029", "\\u2029").replace("\x85", "\\u0085")


def as_json(chats: Iterable[Chat]) -> Iterator[str]:
    yield "["
    for index, chat in enumerate(chats):
        yield f"{',' if index else ''}\n{to_json(chat)}"
    yield "\n]\n"


def as_csv(chats: Iterable[Chat]) -> Iterator[str]:
    yield "\ufeff" + _csv([_COLUMNS])  # without the mark, Excel takes the file for Latin-1
    for chat in chats:
        yield _csv(_row(chat, message) for message in chat["messages"])


def _row(chat: Chat, message: dict[str, Any]) -> list[Any]:
    """With the newest feedback from staff, and the user's own."""
    latest = {each["by_staff"]: each for each in message.get("feedback", ())}
    return [
        *(", ".join(chat[name]) if name == "tags" else chat[name] for name in _OF_CHAT),
        message["id"],
        message["sent_at"].isoformat(),
        message["role"],
        message["content"],
        message.get("trace", {}).get("reading", {}).get("calls"),
        latest.get(False, {}).get("rating"),
        *(latest.get(True, {}).get(name) for name in _OF_FEEDBACK),
    ]


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    csv.writer(text := StringIO()).writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> str:
    return "" if value is None else escape_cell(value if isinstance(value, str) else to_json(value))
