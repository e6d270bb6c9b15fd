"""A turn on a site with ten times as many users, each with a book, entries and a chat."""

import random
from collections import defaultdict
from collections.abc import Iterator

from django.db import transaction

from accounts.models import User
from bot.models import Conversation, InboundMessage, OutboundMessage
from finance import books
from finance.models import Account, Book, Category, Membership
from inbox.models import ChatMessage, ChatSession
from tally.benchmarks import Figure, _books, _database, _turns
from tally.benchmarks._database import insert_numbered

_ROUNDS = 10
_TRIES = 20  # in each round, each by another user
_EACH = 30  # entries, and messages that made them


def measure(scale: float) -> Iterator[Figure]:
    timings, chance = defaultdict(list), random.Random(0)
    for size in _database.in_turns(_fill, max(round(1000 * scale), 2), round(10_000 * scale), rounds=_ROUNDS):
        for user in User.objects.filter(pk__in=chance.choices(range(1, size + 1), k=_TRIES)):
            text = f"gasté {chance.randrange(1000, 99_000)} en el super"
            timings[size].append(_turns.timed(user, text, "register_transaction"))
    yield from _turns.compared("A turn", timings, "users", at_most=1.2)


@transaction.atomic
def _fill(first: int, end: int) -> None:
    """User number `n` has the id n + 1, as have their book and their account."""
    region = {"locale": "es-CL", "currency": "CLP", "timezone": "UTC"}
    users = User.objects.bulk_create(User(email=f"{n}@example.com", **region) for n in range(first, end))
    if not first:
        books.book_of(users[0])
    _copy_the_first_book(range(max(first, 1), end))
    rows, user = range(first * _EACH, end * _EACH), f"n / {_EACH} + 1"
    _books.fill(rows.start, rows.stop, user=user)

    chat, now = "'web:' || (n + 1)", "datetime('now')"
    insert_numbered(Conversation, range(first, end), id=chat, busy_until=now)
    times = dict.fromkeys(["created_at", "updated_at", "last_message_at"], now)
    insert_numbered(ChatSession, range(first, end), session_id=chat, channel="'web'", user_id="n + 1", **times)
    chat, said = f"'web:' || ({user})", "'almuerzo ' || n"
    sent = {"channel": "'web'", "delivery_id": "n", "sender": user, "kind": "'text'", "text": said, "sent_at": now}
    insert_numbered(InboundMessage, rows, id="n + 1", conversation_id=chat, user_id=user, status="'done'", **sent)
    insert_numbered(OutboundMessage, rows, conversation_id=chat, inbound_id="n + 1", text=said, status="'sent'")
    for role in ("'user'", "'assistant'"):
        insert_numbered(ChatMessage, rows, session_id=chat, role=role, content=said, sent_at=now, created_at=now)


def _copy_the_first_book(numbers: range) -> None:
    insert_numbered(Book, numbers, id="n + 1", currency="'CLP'", language="'es'", default_account_id="n + 1")
    insert_numbered(Account, numbers, id="n + 1", book_id="n + 1", kind="'bank'", name="'A'", folded_name="'a'")
    insert_numbered(Membership, numbers, user_id="n + 1", book_id="n + 1")
    for category in Category.objects.filter(book=1):
        same = {name: f"'{getattr(category, name)}'" for name in ("key", "type", "name", "folded_name")}
        insert_numbered(Category, numbers, book_id="n + 1", **same)
