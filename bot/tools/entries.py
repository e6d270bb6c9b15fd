"""Tools that record, correct and take back entries."""

from typing import Annotated, Any
from uuid import UUID

from pydantic import Field

from accounts.errors import Invalid
from bot.tools import filing
from bot.tools.arguments import Amount, Arguments, Currency, Day, Description, Minor, Name, RowId
from bot.tools.context import ToolContext
from bot.tools.registry import Data, Limits, tool
from bot.tools.spending import month_spending
from finance import accounts, history, ledger
from finance.api.shapes import entry_data
from finance.models import AccountKind, CategoryType, Entry, EntryType
from finance.money import Money, currency_code, entry_amount

# One message may hold 50 entries.
_ENTRY_LIMITS = Limits(per_minute=300, per_hour=3_000, per_day=10_000)

_EntryId = Annotated[RowId | None, Field(description="An earlier entry, in place of the last one.")]


@tool(category="money", writes=True, limits=_ENTRY_LIMITS)
def register_transaction(
    context: ToolContext,
    amount: Amount | None = None,
    category: Annotated[Name | None, Field(description="A built-in key, or a category's name.")] = None,
    description: Description | None = None,
    posted_at: Annotated[Day | None, Field(description="When the money moved. Default: today.")] = None,
    type: Annotated[EntryType | None, Field(description="Default: EXPENSE, or INCOME for such a category.")] = None,
    currency: Currency | None = None,
    account: Annotated[Name | None, Field(description="Paid from or into. A new name creates it.")] = None,
    account_kind: AccountKind | None = None,
    to_account: Annotated[Name | None, Field(description="Where a TRANSFER goes.")] = None,
    to_account_kind: AccountKind | None = None,
) -> Data:
    """Record money already spent, received or moved. Not for plans or wishes. Asks for what is missing."""
    book = context.book
    if amount is None:
        return _question("amount")
    money = entry_amount(amount, currency_code(currency or book.currency))
    filed_under = None
    if type != EntryType.TRANSFER:
        if not (category or description):
            return _question("description")
        income = type == EntryType.INCOME if type else None
        filed_under = filing.lenient_category(context, category, description or "", income=income)
    goes_elsewhere = to_account or to_account_kind
    draft = ledger.Draft(
        type=type or (EntryType.INCOME if filed_under and filed_under.is_income else EntryType.EXPENSE),
        amount=money,
        date=posted_at or context.today,
        description=description or "",
        category=filed_under,
        account=accounts.find_or_create(book, account or "", account_kind),
        to_account=accounts.find_or_create(book, to_account or "", to_account_kind) if goes_elsewhere else None,
    )
    entry = ledger.record(book, context.actor, draft)
    return {"stored": True, "transaction_id": entry.pk, **entry_data(entry), **_aftermath(context, entry)}


class Patch(Arguments):
    """The fields to change. The rest stay as they are."""

    type: EntryType | None = None
    amount: Amount | None = None
    amount_minor: Minor | None = None
    currency: Currency | None = None
    category: Name | None = None
    category_type: CategoryType | None = None
    description: Description | None = None
    date_iso: Day | None = None
    account: Name | None = None
    account_kind: AccountKind | None = None
    to_account: Name | None = None
    to_account_kind: AccountKind | None = None


@tool(category="money", writes=True, limits=_ENTRY_LIMITS)
def update_last_transaction(context: ToolContext, patch: Patch, transaction_id: _EntryId = None) -> Data:
    """Correct the last entry that the user made in this thread."""
    previous = _entry(context, transaction_id)
    if not (changes := _changes(context, previous, patch)):
        raise Invalid("The patch changes no field.", field="patch")
    current = ledger.update(context.book, context.actor, previous.pk, **changes)
    return {
        "transaction_id": current.pk,
        "previous": entry_data(previous),
        "current": entry_data(current),
        **_aftermath(context, current),
    }


@tool(category="money", writes=True, limits=_ENTRY_LIMITS)
def delete_last_transaction(context: ToolContext, transaction_id: _EntryId = None) -> Data:
    """Delete the last entry that the user made in this thread. It can be brought back with undo."""
    entry = ledger.delete(context.book, context.actor, _entry(context, transaction_id).pk)
    return {"deleted_transaction_id": entry.pk, "deleted": entry_data(entry), **_aftermath(context, entry)}


@tool(category="money", writes=True)
def undo_last_change(
    context: ToolContext,
    batch_id: Annotated[UUID | None, Field(description="An earlier write's, in place of the last one.")] = None,
) -> Data:
    """Undo what the user's last message or call did to the ledger: an entry, a correction or a deletion."""
    changes = history.undo(context.book, context.actor, batch_id)
    return {
        "undone": [{"change": change.kind, "transaction": entry_data(change.entry)} for change in changes],
        "month_spending": month_spending(context, changes[-1].entry.date),
    }


def _question(missing: str) -> Data:
    return {"stored": False, "missing_fields": [missing]}


def _aftermath(context: ToolContext, entry: Entry) -> Data:
    return {"batch_id": context.actor.batch.hex, "month_spending": month_spending(context, entry.date)}


def _entry(context: ToolContext, entry_id: int | None) -> Entry:
    return ledger.access_entry(context.book, entry_id) if entry_id else ledger.last_entry(context.book, context.actor)


def _changes(context: ToolContext, entry: Entry, patch: Patch) -> dict[str, Any]:
    book = context.book
    changes: dict[str, Any] = {
        "type": patch.type,
        "amount": _patched_amount(entry, patch),
        "category_type": patch.category_type,
        "description": patch.description,
        "date": patch.date_iso,
    }
    if patch.category:
        income = (patch.type or entry.type) == EntryType.INCOME
        changes["category"] = filing.exact_category(book, patch.category, patch.category_type, income=income)
    if patch.account or patch.account_kind:
        changes["account"] = accounts.find_or_create(book, patch.account or "", patch.account_kind)
    if patch.to_account or patch.to_account_kind:
        changes["to_account"] = accounts.find_or_create(book, patch.to_account or "", patch.to_account_kind)
    return {name: value for name, value in changes.items() if value is not None}


def _patched_amount(entry: Entry, patch: Patch) -> Money | None:
    currency = currency_code(patch.currency or entry.currency)
    if patch.amount_minor is not None:
        if patch.amount is not None:
            raise Invalid("Give amount or amount_minor, not both.", field="amount")
        return entry_amount(Money(patch.amount_minor, currency).major, currency, field="amount_minor")
    if patch.amount is not None:
        return entry_amount(patch.amount, currency)
    return entry_amount(entry.amount.major, currency) if patch.currency else None
