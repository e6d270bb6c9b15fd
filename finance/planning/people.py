"""Money between the user and other people. A person is an account, whose balance is what they owe."""

from dataclasses import replace

from django.db import transaction

from accounts.errors import Invalid
from finance import accounts, balances, built_in, entries, ledger, names
from finance.access import Access
from finance.inputs import Loan, SharedBill
from finance.ledger import Draft
from finance.models import Account, AccountKind, Book, Category, Entry, EntryType, Share
from finance.money import Money, entry_amount
from finance.totals import Total


def standing(book: Book) -> dict[Account, Total]:
    """Everyone with whom the book is not even."""
    found = balances.of_kind(book, AccountKind.PERSON)
    return {person: total for person, total in found.items() if total.amount.minor or total.unconverted}


@transaction.atomic
def record_loan(access: Access, given: Loan, amount: Money) -> tuple[Entry, Account]:
    book = access.book
    own = accounts.find_or_create(book, given.account, given.account_kind)
    person = _repaying(book, given.person) if given.direction == "got_back" else _person(book, given.person)
    source, target = (own, person) if given.direction == "lent" else (person, own)
    is_named = not given.person or person.folded_name == names.fold(given.person)
    description = given.description or ("" if is_named else given.person or "")
    draft = Draft(
        EntryType.TRANSFER, amount, given.posted_at or access.today, description, account=source, to_account=target
    )
    return ledger.record(book, access.actor, draft), person


@transaction.atomic
def split_bill(access: Access, given: SharedBill, whole: Money, category: Category) -> tuple[Entry, Entry]:
    """The user paid it all: their share is an expense, and one transfer moves the rest to those who owe it."""
    book = access.book
    named = list(dict.fromkeys(_person(book, name) for name in given.owed_by))
    heads = given.people or max(len(named) + 1, 2)
    if heads <= len(named):
        raise Invalid("More people are named than shared the bill.", field="people")
    share = whole.split(heads)[0] if given.share is None else entry_amount(given.share, whole.currency, field="share")
    if share.minor >= whole.minor:
        raise Invalid("The user's share must be less than the bill.", field="share")

    source = accounts.find_or_create(book, given.account, given.account_kind)
    day, tags = given.posted_at or access.today, tuple(given.tags or ())
    expense = Draft(EntryType.EXPENSE, share, day, given.description or "", category, account=source, tags=tags)
    debtor = named[0] if len(named) == heads - 1 == 1 else _person(book, None)
    rest = Money(whole.minor - share.minor, whole.currency)
    own = entries.record(access, expense)
    owed = replace(expense, type=EntryType.TRANSFER, amount=rest, category=None, to_account=debtor)
    transfer = ledger.record(book, access.actor, owed, part_of=own)
    Share.objects.bulk_create(
        Share(entry=transfer, account=person, position=position, parts=heads - 1)
        for position, person in enumerate(named)
        if person != debtor
    )
    return own, transfer


def _person(book: Book, name: str | None) -> Account:
    """With no name, the one account for all the people who have none."""
    return accounts.find_or_create(
        book, name or built_in.ACCOUNT_NAMES[AccountKind.PERSON][book.language], AccountKind.PERSON
    )


def _repaying(book: Book, name: str | None) -> Account:
    debtors = [person for person, total in standing(book).items() if total.amount.minor > 0 or total.unconverted]
    if name and (named := accounts.match(name, debtors)):
        return named
    # Someone who owes nothing by name may be one of those who shared a bill.
    if unnamed := accounts.match(built_in.ACCOUNT_NAMES[AccountKind.PERSON][book.language], debtors):
        return unnamed
    if not name and len(debtors) > 1:
        raise Invalid("Say who paid.", field="person", reason="which", options=[person.name for person in debtors])
    return debtors[0] if debtors and not name else _person(book, name)
