"""The CSV export: one row for each entry, whose columns the workbook shares."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from datetime import UTC
from decimal import Decimal
from typing import IO, Any

from accounts.spreadsheets import escape_cell
from finance import names
from finance.access import Access
from finance.exports.source import Record, Source, snapshot
from finance.models import EntryType
from finance.money import Money

REFERENCE = "tally_ref"
MOMENT_FORMAT = "%Y%m%dT%H%M%S%f"
COLUMNS = (
    *("date", "type", "amount", "currency", "description", "category", "account", "to_account", "tags", "instalments"),
    *("value", "book_currency", "value_is_estimate", "cost", "cost_currency", "shared_with", "author"),
    *("category_type", "category_key", "parent_category", "account_kind", "to_account_kind"),
    *("split_id", "part_of", "source", REFERENCE),
)


def write(access: Access, file: IO[bytes]) -> None:
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")  # without the mark, Excel misreads every accent
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    with snapshot():
        writer.writerows([_cell(row[name]) for name in COLUMNS] for row in rows(Source(access.book, access.user)))
    text.detach()


def sign(type: str) -> int:
    """As the entry's `account` sees it: money in is positive."""
    return 1 if type in (EntryType.INCOME, EntryType.REFUND) else -1


def rows(source: Source) -> Iterator[Record]:
    accounts, categories = source.by_id("accounts"), source.by_id("categories")
    account_names, book_currency = _distinct_names(source.tables["accounts"]), source.book.currency
    for entry in source.entries("date", "created_at"):
        category, direction = categories.get(entry["category"], {}), sign(entry["type"])
        shares = [
            f"{account_names[each['account']]} ({each['position'] + 1}/{each['parts']})" for each in entry["shares"]
        ]
        yield entry | {
            "amount": _major(direction, entry["amount_minor"], entry["currency"]),
            "category": category.get("name", ""),
            "account": account_names[entry["account"]],
            "to_account": account_names.get(entry["to_account"], ""),
            "tags": " ".join(f"#{tag}" for tag in entry["tags"]),
            "value": _major(direction, entry["value_minor"], book_currency),
            "book_currency": book_currency,
            "value_is_estimate": "yes" if entry["awaits_rate"] and entry["value_minor"] is not None else "",
            "cost": _major(direction, entry["cost_minor"], entry["cost_currency"]),
            "shared_with": ", ".join(shares),
            "category_key": category.get("key", ""),
            "parent_category": categories[category["parent"]]["name"] if category.get("parent") else "",
            "account_kind": accounts[entry["account"]]["kind"],
            "to_account_kind": accounts.get(entry["to_account"], {}).get("kind", ""),
            "split_id": entry["id"],
            REFERENCE: _reference(entry),
        }


def _reference(entry: Record) -> str:
    """Text that no spreadsheet rewrites. It identifies the entry, and settles how to read 01/02 and 1.234."""
    return f"{entry['created_at'].astimezone(UTC):{MOMENT_FORMAT}}_{entry['date']:%Y%m%d}_{entry['amount_minor']}"


def _distinct_names(accounts: list[Record]) -> dict[int, str]:
    """A removed account may share its name with another, and a transfer between the two must keep two ends."""
    times = Counter((each["kind"], names.fold(each["name"])) for each in accounts)
    return {
        each["id"]: f"{each['name'][:90]} ({each['id']})"
        if each["removed_at"] and times[each["kind"], names.fold(each["name"])] > 1
        else each["name"]
        for each in accounts
    }


def _major(direction: int, minor: int | None, currency: str) -> Decimal | None:
    return None if minor is None else Money(direction * minor, currency).major


def _cell(value: Any) -> Any:
    return escape_cell(value) if value and isinstance(value, str) else value
