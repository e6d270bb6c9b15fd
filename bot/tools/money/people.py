from bot.tools.money.common import category_for, question, reads, stored, typed_amount, writes_entries
from bot.tools.registry import Data, ToolContext
from finance import accounts, balances
from finance.api.shapes import entry_data, total_data
from finance.fields import Name
from finance.inputs import Loan, SharedBill
from finance.models import Account, AccountKind
from finance.planning import people


@writes_entries()
def record_loan(context: ToolContext, given: Loan) -> Data:
    """Record money lent to a person, borrowed from one, or got back from one. It is neither income nor spending."""
    if not (amount := typed_amount(context, given)):
        return question("amount")
    entry, person = people.record_loan(context, given, amount)
    return {"stored": True, **entry_data(entry), "direction": given.direction, "person": _standing(context, person)}


@writes_entries()
def split_bill(context: ToolContext, given: SharedBill) -> Data:
    """The user paid a whole bill and is owed the rest: records their share, and what the others owe."""
    if not (amount := typed_amount(context, given)):
        return question("amount")
    category = category_for(context, given.category, given.description or "", income=False)
    expense, transfer = people.split_bill(context, given, amount, category)
    return stored(context, expense) | {"owed": entry_data(transfer)}


@reads()
def get_people(context: ToolContext, person: Name | None = None) -> Data:
    """Who owes the user what. A negative total is owed to that person."""
    book = context.book
    if person:
        named = accounts.require(book, person, AccountKind.PERSON, field="person")
        standing = {named: balances.balance(book, named)}
    else:
        standing = people.standing(book)
    return {
        "people": [{"name": each.name, **total_data(total)} for each, total in standing.items()],
        **total_data(balances.worth(book, standing.values()).assets),
    }


def _standing(context: ToolContext, person: Account) -> Data:
    return {"name": person.name, **total_data(balances.balance(context.book, person))}
