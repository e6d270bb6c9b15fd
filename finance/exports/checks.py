"""What the rows of a file must satisfy, so that a book is sound after taking them in."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from accounts.errors import Invalid
from finance import categories
from finance.exports.layout import REFERENCES, CategoryRow, Contents, EntryRow, RecurringRow
from finance.models import CategoryType, EntryType
from finance.money import minor_amount

MAX_ENTRIES = 200_000
# These are written in one transaction, which must stay short.
_MAX_NAMES = 1_000
_MAX_PLANS = 10_000

_Known = Mapping[str, Mapping[int, Any]]
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


class Fault(Exception):
    """What is wrong with one row."""


def refusal(message: str, reason: str, **details: Any) -> Invalid:
    return Invalid(message, field="file", **{"cause": "format", "reason": reason} | details)


def too_many(what: str, limit: int) -> Invalid:
    return refusal(f"The file has more than {limit:,} {what}, which is the limit.", "too_many_rows", limit=limit)


def parse(row_type: type[Any], record: Any) -> Any:
    try:
        return _adapter(row_type).validate_python(record)
    except ValidationError as error:
        fault = error.errors()[0]
        name = str(fault["loc"][0])[:64] if fault["loc"] else "row"
        raise Fault(f"{name}: {fault['msg'].removeprefix('Value error, ')}.") from None


def check_sizes(tables: Mapping[str, list[Any]]) -> None:
    named = len(tables["accounts"]) + len(tables["categories"])
    if named > _MAX_NAMES:
        raise too_many("accounts and categories", _MAX_NAMES)
    if sum(map(len, tables.values())) - named > _MAX_PLANS:
        raise too_many("balances, plans, rules and rates", _MAX_PLANS)


def check_whole(contents: Contents) -> None:
    """For a file that has every table. The first fault names its row."""
    known = {name: {row.id: row for row in contents.tables[name]} for name in set(REFERENCES.values())}
    if any(len(rows) != len(contents.tables[name]) for name, rows in known.items()):
        raise Fault("Two rows have the same id.")
    tables: dict[str, list[Any]] = contents.tables | {"settings": [contents.settings], "entries": contents.entries}
    for name, rows in tables.items():
        for number, row in enumerate(rows, 1):
            try:
                _check_row(row, known)
            except Fault as fault:
                raise Fault(f"Row {number} of {name}: {fault}") from None
    if contents.settings and known["accounts"][contents.settings.default_account].removed_at:
        raise Fault("The default account is a removed one.")


def check_movement(row: EntryRow | RecurringRow, category: CategoryRow | None) -> None:
    try:
        minor_amount(row.amount_minor, row.currency)
    except Invalid as error:
        raise Fault(error.message) from None
    if row.account == row.to_account:
        raise Fault("Money cannot move to the account that it comes from.")
    if row.type == EntryType.TRANSFER:
        if category or row.to_account is None:
            raise Fault("A transfer goes to another account, and has no category.")
    elif not category or (category.type == CategoryType.INCOME) != (row.type == EntryType.INCOME):
        raise Fault("Its category is missing, or on the wrong side of income and spending.")
    elif row.to_account is not None and row.type != EntryType.EXPENSE:
        raise Fault("Only a transfer, or a payment to a debt, goes to another account.")


def check_entry(row: EntryRow, category: CategoryRow | None) -> None:
    check_movement(row, category)
    is_income = row.category_type == CategoryType.INCOME
    if bool(row.category_type) != bool(category) or is_income != (row.type == EntryType.INCOME):
        raise Fault("Its category_type does not fit its type.")
    if row.instalments and row.type != EntryType.EXPENSE:
        raise Fault("Only an expense has instalments.")
    if (row.cost_minor is None) == bool(row.cost_currency):
        raise Fault("A cost needs both its amount and its currency.")
    if row.recurring is not None and not row.due_on:
        raise Fault("It does not say which date of its recurring entry it settles.")
    if any(share.position >= share.parts for share in row.shares):
        raise Fault("A share is not one of the parts.")


def _check_row(row: Any, known: _Known) -> None:
    for name, table in REFERENCES.items():
        if (number := getattr(row, name, None)) is not None and number not in known[table]:
            raise Fault(f"Its {name} is not in the file.")
    match row:
        case EntryRow():
            check_entry(row, None if row.category is None else known["categories"][row.category])
            for share in row.shares:
                _check_row(share, known)
        case RecurringRow():
            check_movement(row, None if row.category is None else known["categories"][row.category])
        case CategoryRow() if row.removed_at and categories.is_fallback(row.key):
            raise Fault("This category cannot be removed.")
