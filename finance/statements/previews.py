"""What importing a file would do, as plain data that is stored with the import and shown before it is confirmed."""

from collections import Counter
from typing import Any

from finance.models import Account, Book, ImportedRow
from finance.money import Money
from finance.statements import staging, subscriptions
from finance.statements.matching import Matcher
from finance.statements.reading.types import Skipped, Statement
from finance.statements.staging import Staged

_MOST_KEPT_SKIPPED = 200
_SAMPLE = 20


def of_statement(book: Book, statement: Statement, rows: list[Staged], places: list[Account]) -> dict[str, Any]:
    matcher = Matcher(book, places, statement.layout)
    outcomes = {
        (each.row.account, each.row.fingerprint): each.outcome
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
    return summary(rows, statement.skipped) | {
        "imported": counts["new"],
        "duplicates": counts["duplicate"],
        "matched": counts["matched"],
        "warnings": statement.warnings,
        "subscriptions": subscriptions.find(book, rows),
        "sample": [row_as_data(row) | {"outcome": outcomes[row.account, row.fingerprint]} for row in rows[:_SAMPLE]],
    }


def summary(rows: list[Staged], skipped: list[Skipped]) -> dict[str, Any]:
    """The part that needs no book."""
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


def row_as_data(row: Staged) -> dict[str, Any]:
    return {
        "line": row.line,
        "date": row.date.isoformat(),
        "amount": f"{row.amount.major:f}",
        "currency": row.currency,
        "description": row.text,
        "merchant": row.merchant,
    }
