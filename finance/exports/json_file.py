"""The JSON export: everything, with a checksum that tells a file that was damaged or edited."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import IO, Any

from django.core.exceptions import ValidationError

from accounts.models import User
from accounts.text import is_storable
from finance.access import Access
from finance.exports import checks
from finance.exports.checks import Fault, refusal
from finance.exports.layout import TABLES, Contents, EntryRow, SettingsRow, Skipped
from finance.exports.source import Source, snapshot
from finance.models import Book, Membership

FORMAT = "tally-export"
VERSION = 1

_PREFERENCES = ("unified_balance", "assistant_name", "tone", "intensity", "emoji", "address", "notifications")
_IDENTITY = ("email", "full_name", "nickname", "locale", "timezone", "currency", "plan", "date_joined", "onboarded_at")
_PROFILE = (*_IDENTITY, *_PREFERENCES, "allows_training")
_MAX_CONTAINERS = 2_000_000  # each costs far more memory than its two bytes


def _plain(value: date | Decimal) -> str:
    return value.isoformat() if isinstance(value, date) else str(value)


_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_plain).encode


def write(access: Access, file: IO[bytes], extras: Mapping[str, Any]) -> None:
    """`extras` are further sections. An iterator anywhere in them is written as a list, one item at a time."""
    user, digest = access.user, hashlib.sha256()
    with snapshot():
        set_aside = Book.objects.filter(pk__in=Membership.objects.filter(user=user).values("home_book"))
        document = {
            "format": FORMAT,
            "version": VERSION,
            "exported_at": access.now,
            "profile": {name: getattr(user, name) for name in _PROFILE},
            "books": (_book(Source(book, user)) for book in (access.book, *set_aside)),
            **extras,
        }
        for piece in _members(document):
            file.write(data := piece.encode())
            digest.update(data.replace(b"\n", b""))
    digest.update(b"}")
    file.write(f',\n"checksum":"{digest.hexdigest()}"}}\n'.encode())


def recognises(text: str) -> bool:
    return text.lstrip().startswith("{") and f'"{FORMAT}"' in text


def read(text: str) -> Contents:
    document = _verified(text)
    try:
        return _contents(document)
    except Fault as fault:
        raise refusal(f"This export is not valid. {fault}", "damaged") from None
    except (LookupError, TypeError, ValueError, AttributeError):
        raise refusal("This export is not valid: a part of it is missing.", "damaged") from None


def _book(source: Source) -> dict[str, Any]:
    tables = {name: iter(rows) for name, rows in source.tables.items()}
    return {"settings": source.settings(), **tables, "entries": source.compact_entries()}


def _pieces(value: Any) -> Iterator[str]:
    """Compact JSON, but for a line break before each row."""
    if isinstance(value, Iterator):
        yield "["
        for index, item in enumerate(value):
            yield ",\n" if index else "\n"
            yield from _pieces(item)
        yield "]"
    elif isinstance(value, dict) and any(isinstance(each, Iterator) for each in value.values()):
        yield from _members(value)
        yield "}"
    else:
        yield _encode(value)


def _members(record: Mapping[str, Any]) -> Iterator[str]:
    for index, (name, value) in enumerate(record.items()):
        yield (",\n" if index else "{") + f"{_encode(name)}:"
        yield from _pieces(value)


def _verified(text: str) -> dict[str, Any]:
    if text.count("{") + text.count("[") > _MAX_CONTAINERS:
        raise checks.too_many("lists and objects", _MAX_CONTAINERS)
    try:
        document: dict[str, Any] = json.loads(text)
        checksum = document.pop("checksum", None)
        digest = hashlib.sha256(_encode(document).encode())
    except (ValueError, RecursionError):
        raise refusal("This export is damaged or cut short. Download it again.", "damaged") from None
    version = document.get("version")
    if document.get("format") != FORMAT or not isinstance(version, int):
        raise refusal("This is not one of Tally's exports.", "damaged")
    if version > VERSION:
        raise refusal("A newer Tally made this export. Upgrade this one, and then send it again.", "newer_version")
    if checksum != digest.hexdigest():
        raise refusal("This export has been changed since Tally made it. Send the original file.", "edited")
    return document


def _contents(document: dict[str, Any]) -> Contents:
    book, *set_aside = document["books"]
    if len(book["entries"]) > checks.MAX_ENTRIES:
        raise checks.too_many("entries", checks.MAX_ENTRIES)
    checks.check_sizes({name: book[name] for name in TABLES})
    settings, entries = checks.parse(SettingsRow, book["settings"]), _rows(book, "entries", EntryRow)
    contents = Contents(
        currency=settings.currency,
        tables={name: _rows(book, name, table.row) for name, table in TABLES.items()},
        entries=entries,
        lines=list(range(1, len(entries) + 1)),
        settings=settings,
        preferences=_preferences(document["profile"]),
    )
    checks.check_whole(contents)
    if any(each["entries"] for each in set_aside):
        contents.skipped.append(Skipped(0, "The book that was set aside on joining a shared one is not restored."))
    return contents


def _preferences(profile: dict[str, Any]) -> dict[str, Any]:
    preferences: dict[str, Any] = {}
    for field in User._meta.fields:
        if field.name in _PREFERENCES and field.name in profile:
            try:
                preferences[field.name] = field.clean(profile[field.name], None)
            except ValidationError as error:
                raise Fault(f"{field.name}: {error.messages[0][:200]}") from None
    if not is_storable("".join(map(str, preferences.values()))) or not preferences.get("intensity", 0) >= 0:
        raise Fault("Its preferences cannot be stored.")
    # A file can withdraw consent, and never give it.
    return preferences | ({"allows_training": False} if profile.get("allows_training") is False else {})


def _rows(book: dict[str, Any], name: str, row_type: type[Any]) -> list[Any]:
    rows = book[name]
    if not isinstance(rows, list):
        raise Fault(f"Its {name} are not a list.")
    for index, record in enumerate(rows):
        try:
            rows[index] = checks.parse(row_type, record)  # in place, so that the two are never all in memory
        except Fault as fault:
            raise Fault(f"Row {index + 1} of {name}: {fault}") from None
    return rows
