"""Reads a file for a book, and works out what importing it would do. It is slow, and writes nothing."""

import re
import threading
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import prefetch_related_objects

from accounts.connections import release_connection
from accounts.errors import Invalid
from finance import accounts, exports
from finance.access import Access
from finance.models import Account, AccountKind, Book, ImportedRow, ImportStatus
from finance.money import Money, currency_code
from finance.periods import YEARS, YEARS_RULE
from finance.statements import destinations, own_files, staging, subscriptions
from finance.statements.destinations import Destination
from finance.statements.matching import Matcher
from finance.statements.reading.types import DATE_ORDERS, DIRECTIONS, MAX_BYTES, Answers, Hints, Skipped, Statement
from finance.statements.staging import Guess, Staged

_REMEMBERED = ("date_order", "direction")  # a year or a currency may be true of one file only
_MOST_EARLIER = 200
_MOST_ACCOUNTS = 50
_MOST_KEPT_SKIPPED = 200
_SAMPLE = 20

_readers = threading.BoundedSemaphore(2)  # in one process, since the largest files take hundreds of megabytes


@dataclass(frozen=True)
class Prepared:
    format: str
    layout: str
    answers: dict[str, str]
    accounts: list[Destination]
    rows: list[Staged]  # in the file's order
    skipped: list[Skipped]
    preview: dict[str, Any]
    own_file: bytes = b""  # one of Tally's exports, which is kept whole


def prepare(
    access: Access, data: bytes, guess: Guess, answers: Answers | None = None, *, own_limit: int = MAX_BYTES
) -> Prepared:
    """Call it outside any transaction. Raises `Unclear` with the one question to ask, or `Unreadable`.

    `own_limit` is the size up to which one of Tally's own exports is taken.
    """
    answers = _checked(access.book, answers or Answers())
    release_connection()
    with _readers:
        if len(data) <= own_limit and exports.recognises(data):
            return _prepare_own(access, data, answers)
        return _prepare(access, data, guess, answers)


def _prepare_own(access: Access, data: bytes, answers: Answers) -> Prepared:
    found, rows, skipped = own_files.try_out(access, data, answers.date_order)
    preview = _summary(rows, skipped) | {
        "imported": found.imported,
        "duplicates": found.duplicates,
        "added": found.added,
    }
    kept = {"date_order": answers.date_order} if answers.date_order else {}
    return Prepared(own_files.FORMAT, own_files.FORMAT, kept, [], rows, skipped, preview, data)


def _prepare(access: Access, data: bytes, guess: Guess, answers: Answers) -> Prepared:
    from finance.statements.reading import formats

    book = access.book
    prefetch_related_objects([book], "categories")
    standing = book.imports.filter(status__in=[ImportStatus.RUNNING, ImportStatus.DONE, ImportStatus.FAILED])
    earlier = list(standing.order_by("-pk").values_list("layout", "accounts", "answers")[:_MOST_EARLIER])

    def remembered(layout: str) -> Answers:
        return Answers(
            **{key: value for each, _, said in earlier[::-1] if each == layout for key, value in said.items()}
        )

    named = accounts.find(book, answers.account) if answers.account else None
    kind = named.kind if named else accounts.kind_suggested_by(answers.account)
    release_connection()
    statement = formats.read(
        data, Hints(access.user.locale, book.currency, access.today, answers, remembered, kind == AccountKind.CARD)
    )
    sources = list(dict.fromkeys(row.source for row in statement.rows))
    if len(sources) > _MOST_ACCOUNTS:
        raise Invalid(
            f"The file holds more than {_MOST_ACCOUNTS} accounts.",
            field="file",
            cause="format",
            reason="too_many_accounts",
        )
    chosen = destinations.choose(book, sources, answers.account, statement.layout, [each[:2] for each in earlier])
    rows = staging.stage(book, statement, dict(zip(sources, chosen, strict=True)), guess)
    statement.rows.clear()
    statement.skipped.sort()
    kept = {name: value for name in _REMEMBERED if (value := getattr(answers, name))}
    preview = _preview(book, statement, rows, destinations.as_accounts(book, chosen))
    return Prepared(statement.format, statement.layout, kept, chosen, rows, statement.skipped, preview)


def row_as_data(row: Staged) -> dict[str, Any]:
    return {
        "line": row.line,
        "date": row.date.isoformat(),
        "amount": f"{row.amount.major:f}",
        "currency": row.currency,
        "description": row.text,
        "merchant": row.merchant,
    }


def _checked(book: Book, answers: Answers) -> Answers:
    if re.fullmatch(r"[0-9]{1,18}", answers.account) and (
        by_id := book.accounts.live().filter(pk=answers.account).first()
    ):
        answers = replace(answers, account=by_id.name)
    for name, allowed in (("date_order", DATE_ORDERS), ("direction", DIRECTIONS)):
        if getattr(answers, name) not in ("", *allowed):
            raise Invalid(f"{name} is one of: {', '.join(allowed)}.", field=name)
    if answers.year is not None and answers.year not in YEARS[1:]:
        raise Invalid(f"{YEARS_RULE}.", field="year")
    return replace(answers, currency=currency_code(answers.currency)) if answers.currency else answers


def _preview(book: Book, statement: Statement, rows: list[Staged], places: list[Account]) -> dict[str, Any]:
    matcher = Matcher(book, places, statement.layout)
    outcomes = {
        (each.row.account, each.row.fingerprint): "duplicate"
        if each.is_duplicate
        else "matched"
        if each.is_matched
        else "new"
        for chunk in staging.in_chunks(rows)
        for each in matcher.judge(chunk)
    }
    counts = Counter(outcomes.values())
    elsewhere = ImportedRow.objects.filter(
        account__book=book, fingerprint__in=[row.fingerprint for row in rows[:_SAMPLE]]
    )
    seen = list(elsewhere.values_list("account__name", flat=True))
    if not counts["duplicate"] and 2 * len(seen) > len(rows[:_SAMPLE]):
        statement.warn("imported_elsewhere", account=seen[0])
    return _summary(rows, statement.skipped) | {
        "imported": counts["new"],
        "duplicates": counts["duplicate"],
        "matched": counts["matched"],
        "warnings": statement.warnings,
        "subscriptions": subscriptions.find(book, rows),
        "sample": [row_as_data(row) | {"outcome": outcomes[row.account, row.fingerprint]} for row in rows[:_SAMPLE]],
    }


def _summary(rows: list[Staged], skipped: list[Skipped]) -> dict[str, Any]:
    totals: dict[str, dict[str, Any]] = {}
    for row in rows:
        total = totals.setdefault(row.currency, {"currency": row.currency, "in_minor": 0, "out_minor": 0})
        total["in_minor" if row.minor > 0 else "out_minor"] += abs(row.minor)
    for currency, total in totals.items():
        total |= {side: f"{Money(total[f'{side}_minor'], currency).major:f}" for side in ("in", "out")}
    return {
        "matched": 0,
        "first_date": min(row.date for row in rows).isoformat() if rows else None,
        "last_date": max(row.date for row in rows).isoformat() if rows else None,
        "totals": list(totals.values()),
        "skipped_count": len(skipped),
        "skipped": [each._asdict() for each in skipped[:_MOST_KEPT_SKIPPED]],
        "warnings": [],
        "subscriptions": [],
        "sample": [row_as_data(row) for row in rows[:_SAMPLE]],
    }
