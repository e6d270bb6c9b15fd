"""Chat sessions in bulk, written by the database itself. A million messages through the ORM would take minutes."""

from django.db import connection, transaction

from accounts.models import User
from inbox.models import ChatMessage, ChatSession, Feedback, ModelCall, Trace
from tally.benchmarks._database import insert_numbered

TURNS = 5  # in each session, of two messages each

_USERS = 1000
_SECONDS_APART = 78  # so 100,000 sessions go back 90 days
_UUID = {"sqlite": "printf('%%032x', n)", "postgresql": "CAST(lpad(to_hex(n), 32, '0') AS uuid)"}
_SAID = "CASE n %% 4 WHEN 0 THEN 'almuerzo ' ELSE 'uber ' END || (n %% 9973) || ' en local' || (n %% 50021)"
_REPLY = "'Anoté $' || (n %% 9973) || ' en Comida. Llevas $' || (n %% 99991) || ' gastados en marzo.'"


def fill(first: int, end: int) -> None:
    """The sessions numbered from `first` to before `end`, each older than the last. One in five has trouble."""
    if not first:
        User.objects.bulk_create(User(email=f"sample{n}@example.com", timezone="UTC") for n in range(_USERS))
    user = f"{User.objects.get(email='sample0@example.com').pk} + n %% {_USERS}"
    of_turn, of_line = f"(n / {TURNS})", f"(n / {2 * TURNS})"
    with transaction.atomic():
        insert_numbered(
            ChatSession,
            range(first, end),
            **dict.fromkeys(["created_at", "last_message_at", "updated_at"], _time("n")),
            **dict.fromkeys(["signs", "trouble"], _signs("n")),
            **dict.fromkeys(["user_identifier", "alias"], "'' || (56900000000 + n)"),
            session_id=_id("n"),
            channel=_channel("n"),
            user_id=user,
            status="CASE n %% 5 WHEN 4 THEN 'reviewed' ELSE 'new' END",
            turns=str(TURNS),
            last_said=_SAID,
        )
        insert_numbered(
            Trace,
            range(first * TURNS, end * TURNS),
            id="n + 1",
            session_id=_id(of_turn),
            created_at=_time(of_turn),
            signs=f"CASE n %% {TURNS} WHEN 0 THEN {_signs(of_turn)} ELSE 0 END",
            latency_ms="10 + n %% 300",
            correlation_id=_UUID[connection.vendor],
        )
        insert_numbered(
            ChatMessage,
            range(first * TURNS * 2, end * TURNS * 2),
            **dict.fromkeys(["created_at", "sent_at"], _time(of_line)),
            id="n + 1",
            trace_id="n / 2 + 1",
            session_id=_id(of_line),
            role="CASE n %% 2 WHEN 0 THEN 'user' ELSE 'assistant' END",
            content=f"CASE n %% 2 WHEN 0 THEN {_SAID} ELSE {_REPLY} END",
        )
        rated = {"message_id": f"n * {20 * TURNS} + 2", "rating": "CASE n %% 4 WHEN 0 THEN 'bad' ELSE 'good' END"}
        insert_numbered(Feedback, range(first // 10, end // 10), **rated, created_at=_time("n * 10"))
        insert_numbered(ModelCall, range(first, end), user_id=user, model="'model-' || (n %% 3)", created_at=_time("n"))
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")  # as it soon would by itself


def _channel(n: str) -> str:
    return f"CASE {n} %% 3 WHEN 0 THEN 'web' WHEN 1 THEN 'telegram' ELSE 'whatsapp' END"


def _id(n: str) -> str:
    return f"{_channel(n)} || ':' || (56900000000 + {n})"


def _signs(n: str) -> str:
    return f"CASE WHEN {n} %% 101 = 0 THEN 128 WHEN {n} %% 11 = 0 THEN 16 WHEN {n} %% 9 = 0 THEN 2 ELSE 0 END"


def _time(n: str) -> str:
    if connection.vendor == "sqlite":
        return f"datetime(julianday('now') - {n} * {_SECONDS_APART} / 86400.0)"
    return f"now() - {n} * interval '{_SECONDS_APART} seconds'"
