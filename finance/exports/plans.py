"""Adds those of a file's balances, plans, rules and rates that a book lacks."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from datetime import datetime
from typing import Any

from finance import names
from finance.access import Access
from finance.currencies import valuation
from finance.exports.filing import Places, columns
from finance.exports.layout import TABLES, Contents
from finance.models import ChangeKind, PlanChange, Recurring, StatedBalance
from finance.planning import occurrences

# What makes two rows the same one, whatever else has changed.
_IDENTITIES: dict[str, Callable[[Any], Hashable]] = {
    "stated_balances": lambda row: (row.created_at, row.date, row.balance_minor),
    "budgets": lambda row: row.starts_on if row.is_cap else (row.period, row.category_id),
    "goals": lambda row: row.folded_name,
    "goal_additions": lambda row: (row.goal_id, row.date, row.amount_minor),
    "instalment_plans": lambda row: row.created_at,
    "recurring": lambda row: (row.type, row.folded_name, row.removed_at),
    "rules": lambda row: row.merchant,
    "own_rates": lambda row: (row.base, row.quote, row.date),
}


def add_missing(access: Access, contents: Contents, places: Places) -> Counter[str]:
    """Gives how many rows each table gained, and adds to `places`."""
    added: Counter[str] = Counter()
    for name in _IDENTITIES:
        if missing := _missing(access, name, contents.tables.get(name, []), places):
            TABLES[name].model._default_manager.bulk_create(missing)
            _log(access, missing)
            added[name] = len(missing)
    if added["own_rates"]:
        valuation.revalue(access.book)
    return added


def _missing(access: Access, name: str, rows: list[Any], places: Places) -> list[Any]:
    table, identity = TABLES[name], _IDENTITIES[name]
    existing = table.model._default_manager.filter(**{table.path: access.book})
    present = list(existing if name == "recurring" else existing.filter(removed_at=None))
    twins = defaultdict(list)
    for each in present:
        twins[identity(each)].append(each)
    in_order = sorted(present, key=lambda each: each.pk)
    last_stated = {each.account_id: each.created_at for each in in_order if isinstance(each, StatedBalance)}
    missing = []
    for row in rows:
        built = _build(access, name, row, places)
        if twins[identity(built)]:
            built = twins[identity(built)].pop()
        elif isinstance(built, Recurring) and built.account == built.to_account:  # they have been merged since
            built = None
        elif not _is_outdated(built, last_stated):
            missing.append(built)
        if name in places:
            places[name][row.id] = built
    return missing


def _is_outdated(row: Any, last_stated: dict[int, datetime]) -> bool:
    """The balance that was stated last is the one that counts, so an old one must not be added after it."""
    return isinstance(row, StatedBalance) and row.created_at < last_stated.get(row.account_id, row.created_at)


def _build(access: Access, name: str, row: Any, places: Places) -> Any:
    table = TABLES[name]
    built: Any = table.model(**columns(row, places), **({"book": access.book} if table.path == "book" else {}))
    if hasattr(row, "name"):
        built.folded_name = names.fold(row.name)
    if isinstance(built, Recurring):
        built.author = access.user
        # An old file must not record, or ask about, every date since.
        if built.next_reminder and built.next_reminder < access.today:
            built.next_reminder = next(occurrences.starting(built, access.today), None)
    return built


def _log(access: Access, rows: list[Any]) -> None:
    actor = access.actor
    shared = {"book": access.book, "user": actor.user, "batch": actor.batch, "thread": actor.thread}
    PlanChange.objects.bulk_create(
        PlanChange(model=row._meta.label, row_id=row.pk, kind=ChangeKind.CREATED, **shared) for row in rows
    )
