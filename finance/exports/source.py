"""Reads a book for export, in the shapes of `layout`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import MISSING, fields
from typing import Any

from django.db import connection, transaction
from django.db.models import Q, QuerySet

from accounts.models import User
from finance import queries
from finance.exports.layout import REFERENCES, TABLES, EntryRow, SettingsRow, ShareRow
from finance.models import Book, Share

Record = dict[str, Any]

_ENTRY_DEFAULTS = {each.name: each.default for each in fields(EntryRow) if each.default is not MISSING}
_SHARE_COLUMNS = [each.name for each in fields(ShareRow)]
_ENTRY_COLUMNS = [each.name for each in fields(EntryRow) if each.name != "shares"]


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query inside sees the database as the first one did, and no writer waits."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        # Alone, a savepoint opens a transaction that takes no write lock, as atomic() would.
        with connection.cursor() as cursor:
            cursor.execute("SAVEPOINT export")
            try:
                yield
            finally:
                cursor.execute("RELEASE export")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


class Source:
    """One book, as one of its members may see it. Only its entries are too many to hold in memory."""

    def __init__(self, book: Book, user: User) -> None:
        self.book, self.user = Book.objects.get(pk=book.pk), user
        self._entries = self.book.entries.live()
        self.ids: dict[str, dict[int, int]] = {}  # by table, from the database's id to the file's
        self.tables = {name: self._table(name) for name in TABLES}

    def settings(self) -> Record:
        return self._renumbered(Book.objects.values(*(each.name for each in fields(SettingsRow))).get(pk=self.book.pk))

    def by_id(self, table: str) -> dict[int, Record]:
        return {row["id"]: row for row in self.tables[table]}

    def entries(self, *order: str) -> Iterator[Record]:
        # Not a self-join, which PostgreSQL runs row by row while a large import is missing from its statistics.
        split = set(self._entries.filter(part_of__isnull=False).values_list("part_of", flat=True))
        wholes = _numbered(split.intersection(self._entries.values_list("pk", flat=True)) if split else ())
        others = User.objects.filter(pk__in=self._entries.values("author")).exclude(pk=self.user.pk)
        authors = {author.pk: queries.member_name(author) for author in others}
        shares = defaultdict(list)
        for share in self._shares().order_by("pk").values("entry", *_SHARE_COLUMNS):
            shares[share["entry"]].append(self._renumbered({name: share[name] for name in _SHARE_COLUMNS}))
        for entry in self._entries.order_by(*order, "pk").values(*_ENTRY_COLUMNS).iterator():
            yield self._renumbered(entry) | {
                "id": wholes.get(entry["id"]),
                "part_of": wholes.get(entry["part_of"]),
                "shares": tuple(shares.get(entry["id"], ())),
                "author": authors.get(entry["author"], ""),
                "tags": tuple(entry["tags"].split()),
            }

    def compact_entries(self) -> Iterator[Record]:
        for entry in self.entries():
            if entry["currency"] == self.book.currency:
                entry["value_minor"] = None
            yield {name: value for name, value in entry.items() if value != _ENTRY_DEFAULTS.get(name, MISSING)}

    def _table(self, name: str) -> list[Record]:
        table = TABLES[name]
        columns = [each.name for each in fields(table.row)]
        found = table.model._default_manager.filter(self._wanted(name), **{table.path: self.book})
        rows = list(found.order_by("pk").values(*columns))
        if "id" in columns:
            self.ids[name] = _numbered(row["id"] for row in rows)
            for row in rows:
                row["id"] = self.ids[name][row["id"]]
        return [self._renumbered(row) for row in rows]

    def _wanted(self, table: str) -> Q:
        """What is live, and whatever that points to."""
        live = Q(removed_at=None)
        settled = live | Q(pk__in=self._entries.values("recurring"))
        match table:
            case "accounts":
                rules = self.book.recurring.filter(settled)
                users: list[QuerySet[Any]] = [self._entries, rules, self._shares(), self.book.instalment_plans.live()]
                for rows in users:
                    live |= Q(pk__in=rows.values("account"))
                return live | Q(pk__in=self._entries.values("to_account")) | Q(pk__in=rules.values("to_account"))
            case "categories":
                return Q()  # a removed one keeps its name and its key taken
            case "stated_balances":
                return live & Q(account__in=self.ids["accounts"])
            case "goal_additions":
                return live & Q(goal__removed_at=None)
            case "recurring":
                return settled
        return live

    def _shares(self) -> QuerySet[Share]:
        return Share.objects.filter(entry__book=self.book, entry__deleted_at=None)

    def _renumbered(self, row: Record) -> Record:
        for name, table in REFERENCES.items():
            if row.get(name):
                row[name] = self.ids[table][row[name]]
        return row


def _numbered(keys: Iterable[int]) -> dict[int, int]:
    return {key: number for number, key in enumerate(sorted(keys), 1)}
