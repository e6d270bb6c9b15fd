"""Finds sessions by the words of their messages, on each database's own full-text index.

Case, accents and punctuation do not count. Django's migrations cannot describe either index, and on SQLite they
drop a table's triggers when they remake it, so `install` runs after every migration.
"""

import re
import string
from typing import Any

from django.db import connection
from django.db.models import BooleanField, Exists, OuterRef, QuerySet
from django.db.models.expressions import RawSQL

from accounts.text import folded
from inbox.models import ChatMessage, ChatSession, Role

_FEW = 2000  # up to this many matching messages, it is quicker to start from them than from the sessions
_MOST_WORDS = 10
_SHORTEST_PREFIX = 3
_WORD = re.compile(r"[^\W_]+")

_SQLITE_TABLE = """
    CREATE VIRTUAL TABLE IF NOT EXISTS inbox_search USING fts5(
        content, content='inbox_chatmessage', content_rowid='id', tokenize='unicode61 remove_diacritics 2',
        detail=none, columnsize=0
    )
"""
_ADD = "INSERT INTO inbox_search(rowid, content) VALUES (new.id, new.content);"
_REMOVE = "INSERT INTO inbox_search(inbox_search, rowid, content) VALUES ('delete', old.id, old.content);"
_SQLITE_TRIGGERS = {
    "inbox_search_insert": f"AFTER INSERT ON inbox_chatmessage BEGIN {_ADD} END",
    "inbox_search_delete": f"AFTER DELETE ON inbox_chatmessage BEGIN {_REMOVE} END",
    "inbox_search_update": f"AFTER UPDATE OF content ON inbox_chatmessage BEGIN {_REMOVE} {_ADD} END",
}

# `unaccent` is an extension, which the database's user may not be allowed to install.
_ACCENTED, _PLAIN = "áéíóúüñÁÉÍÓÚÜÑàèìòùâêôãõç", "aeiouunaeiouunaeiouaeoaoc"
_MARKS = re.sub(r"['%\\]", "", string.punctuation) + "¿¡“”«»’…•€£"
_POSTGRESQL_WORDS = f"to_tsvector('simple', translate(content, '{_ACCENTED}{_MARKS}', '{_PLAIN}{' ' * len(_MARKS)}'))"


def install(**_: Any) -> None:
    with connection.cursor() as cursor:
        if ChatMessage._meta.db_table not in connection.introspection.table_names(cursor):
            return
        if connection.vendor == "postgresql":
            cursor.execute(
                f"CREATE INDEX IF NOT EXISTS inbox_search ON inbox_chatmessage USING gin ({_POSTGRESQL_WORDS})"
            )
            return
        cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        if missing := _SQLITE_TRIGGERS.keys() - {name for (name,) in cursor.fetchall()}:
            cursor.execute(_SQLITE_TABLE)
            cursor.execute("INSERT INTO inbox_search(inbox_search) VALUES ('rebuild')")
            for name in missing:
                cursor.execute(f"CREATE TRIGGER {name} {_SQLITE_TRIGGERS[name]}")


def saying(sessions: QuerySet[ChatSession], text: str, *, by_prefix: bool = True) -> QuerySet[ChatSession]:
    """Those in which one message has every word of the text. The last word may be only a word's start."""
    if not (words := _words(text)):
        return sessions.none()
    found = list(_matching(words, by_prefix, limit=_FEW + 1).values_list("session_id", flat=True)[: _FEW + 1])
    if len(found) <= _FEW:
        return sessions.filter(pk__in=set(found))
    return sessions.filter(Exists(_matching(words, by_prefix).filter(session=OuterRef("pk"))))


def last_saying(session: ChatSession, text: str) -> ChatMessage | None:
    """Among the session's recent messages. For so few, reading them is quicker than the index.

    Replies repeat what was said for turns afterwards, so the user's own words come first.
    """
    if not (words := _words(text)):
        return None
    *whole, start = words
    recent = session.messages.reverse().only("content", "role", "session")[:_FEW]
    for message in sorted(recent, key=lambda each: each.role != Role.USER):
        said = _WORD.findall(folded(message.content))
        if set(whole) <= set(said) and any(word.startswith(start) for word in said):
            return message
    return None


def _words(text: str) -> list[str]:
    return _WORD.findall(folded(text))[:_MOST_WORDS]


def _matching(words: list[str], by_prefix: bool, limit: int | None = None) -> QuerySet[ChatMessage]:
    by_prefix &= len(words[-1]) >= _SHORTEST_PREFIX
    messages = ChatMessage.objects.order_by()
    if connection.vendor == "postgresql":
        query = " & ".join(f"'{word}'" for word in words) + (":*" if by_prefix else "")
        return messages.filter(RawSQL(f"{_POSTGRESQL_WORDS} @@ to_tsquery('simple', %s)", [query], BooleanField()))
    query = " ".join(f'"{word}"' for word in words) + ("*" if by_prefix else "")
    ids = "SELECT rowid FROM inbox_search WHERE inbox_search MATCH %s"
    if limit:
        return messages.filter(pk__in=RawSQL(f"{ids} LIMIT %s", [query, limit]))
    # The plus keeps SQLite from looking up every match again for each session.
    return messages.filter(RawSQL(f"+id IN ({ids})", [query], BooleanField()))
