from typing import Annotated

from pydantic import Field

from accounts.errors import NotFound
from bot.tools.money.common import reads, writes
from bot.tools.registry import Data, ToolContext
from finance import accounts, balances, merging, totals
from finance.api.shapes import AccountShape, total_data
from finance.fields import Day, Minor, Name, SignedMinor
from finance.inputs import AccountPatch
from finance.models import AccountKind


class AccountUpdate(AccountPatch):
    account: Annotated[Name | None, Field(description="Which one. A new name creates it.")] = None
    account_kind: AccountKind | None = None


@writes()
def set_account_balance(
    context: ToolContext,
    balance_minor: SignedMinor,
    account: Name | None = None,
    account_kind: AccountKind | None = None,
) -> Data:
    """State what an account holds now, and learn how far Tally's own figure was from it. Makes no entry."""
    found, expected = accounts.reconcile(context, account or "", account_kind, balance_minor)
    was_known = found.stated_balances.live().count() > 1
    difference = balance_minor - expected.amount.minor if was_known else None
    return {"account": AccountShape.of(context.book, found), "difference_minor": difference}


@writes()
def set_bank_balance(context: ToolContext, bank_balance_minor: Minor, as_of_iso: Day | None = None) -> Data:
    """State the usual bank account's balance, today or as of a date."""
    bank = accounts.find_or_create(context.book, kind=AccountKind.BANK)
    stated = balances.state(context, bank, bank_balance_minor, as_of_iso, field="bank_balance_minor")
    return {"stored": {"bank_balance_minor": stated.balance_minor, "as_of_iso": stated.date}}


@reads()
def get_bank_balance(context: ToolContext) -> Data:
    """The bank accounts together: as last stated, and after later entries."""
    current = balances.in_the_bank(context.book)
    banks = context.book.accounts.live().filter(kind=AccountKind.BANK)
    stated = [each for each in map(balances.last_stated, banks) if each]
    return {
        "bank_balance_minor": sum(each.balance_minor for each in stated),
        "as_of_iso": max(each.date for each in stated),
        "current_minor": current.amount.minor,
        "unconverted": total_data(current)["unconverted"],
    }


@reads()
def get_balances(context: ToolContext, account: Name | None = None, account_kind: AccountKind | None = None) -> Data:
    """One account's balance, or each of a kind and their sum. Default: the bank accounts."""
    book = context.book
    if account:
        named = accounts.require(book, account, account_kind)
        found = {named: balances.balance(book, named)}
    elif not (found := balances.of_kind(book, account_kind or AccountKind.BANK)):
        raise NotFound("This book has no account of that kind.", field="account_kind", what="account")
    return {
        "accounts": [AccountShape.of(book, each) for each in found],
        **total_data(totals.add_up(book, found.values())),
    }


@reads()
def get_net_worth(context: ToolContext) -> Data:
    """All that the book holds or is owed, less all that it owes."""
    worth = balances.worth(context.book, balances.of_kind(context.book, *AccountKind).values())
    return {
        "assets_minor": worth.assets.amount.minor,
        "liabilities_minor": -worth.liabilities.amount.minor,
        **total_data(worth.net),
    }


@writes()
def update_account(context: ToolContext, given: AccountUpdate) -> Data:
    """Rename an account, give it nicknames, make it the default, or set a card's closing and due days."""
    account = accounts.change_named(context, given.account or "", given.account_kind, given)
    return {"account": AccountShape.of(context.book, account)}


@writes()
def merge_accounts(context: ToolContext, account: Name, into: Name) -> Data:
    """Move all of one account into another, when both are really the same."""
    source, target = accounts.require(context.book, account), accounts.require(context.book, into, field="into")
    return {"merged": source.name, "account": AccountShape.of(context.book, merging.merge(context, source, target))}


@writes()
def remove_account(context: ToolContext, account: Name) -> Data:
    """Stop using an account. Its entries stay."""
    accounts.remove(context, found := accounts.require(context.book, account))
    return {"name": found.name, "balance_minor": balances.balance(context.book, found).amount.minor}
