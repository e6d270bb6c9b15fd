"""The accounts of a book."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from accounts.errors import Conflict, Invalid, NotFound
from finance import balances, built_in, journal, names
from finance.access import Access
from finance.inputs import AccountPatch, NewAccount
from finance.models import Account, AccountKind, Book
from finance.totals import Total


def find(book: Book, name: str = "", kind: AccountKind | None = None) -> Account | None:
    """The account with this name or nickname, part of it or a typo of it. With no name, the usual one of that kind."""
    if not name and book.default_account and kind in (None, book.default_account.kind):
        return book.default_account
    live = list(book.accounts.live())
    same_kind = [account for account in live if kind in (None, account.kind)]
    if not name:
        return next(iter(same_kind), None)
    # A debt declared by name alone is a loan, though it may turn out to be a card.
    loans = [account for account in live if kind == AccountKind.CARD and account.kind == AccountKind.LOAN]
    return match(name, same_kind) or by_name(loans).get(names.fold(name))


def match(name: str, accounts: Sequence[Account]) -> Account | None:
    folded, known = names.fold(name), by_name(accounts)
    # Mario and María are two people, and so are Ana and Ana María.
    forgiving = {key: account for key, account in known.items() if account.kind != AccountKind.PERSON}
    return known.get(folded) or names.match_words(folded, forgiving) or names.match_typo(folded, forgiving)


def by_name(accounts: Sequence[Account]) -> dict[str, Account]:
    nicknames = {names.fold(nickname): account for account in reversed(accounts) for nickname in account.nicknames}
    return nicknames | {account.folded_name: account for account in reversed(accounts)}


def require(book: Book, name: str = "", kind: AccountKind | None = None, *, field: str = "account") -> Account:
    if account := find(book, name, kind) or (find(book, name) if name else None):
        return account
    raise NotFound("This book has no such account.", field=field, what="account")


def find_or_create(book: Book, name: str | None = None, kind: AccountKind | None = None) -> Account:
    return find(book, name or "", kind) or create(book, name or "", kind)


def kind_suggested_by(name: str) -> AccountKind | None:
    words = set(names.words(name).split())
    return next((kind for kind, marks in built_in.KIND_WORDS.items() if marks & words), None)


def is_generic(name: str) -> bool:
    """Whether it only says the kind, as "tarjeta" does."""
    return any(
        names.fold(name) == names.fold(each) for known in built_in.ACCOUNT_NAMES.values() for each in known.values()
    )


def create(book: Book, name: str, kind: AccountKind | None) -> Account:
    kind = kind or kind_suggested_by(name) or AccountKind.BANK
    name = _display(name or built_in.ACCOUNT_NAMES[kind][book.language], field="account")
    return book.accounts.get_or_create(
        kind=kind, folded_name=names.fold(name), removed_at=None, defaults={"name": name}
    )[0]


def add(access: Access, given: NewAccount) -> Account:
    account = journal.create(access, Account(book=access.book, kind=given.kind, name=_display(given.name)))
    return change(access, account, given)


def change(access: Access, account: Account, patch: AccountPatch) -> Account:
    changes = {
        name: value
        for name, value in patch.changes().items()
        if name in ("kind", "nicknames", "closing_day", "due_day")
    }
    kind = patch.kind or account.kind
    if patch.closing_day and kind != AccountKind.CARD:
        raise Invalid(_("Only a card has a closing day."), field="closing_day")
    if patch.name:
        changes["name"] = _display(patch.name)
    journal.update(access, account, **changes)
    if patch.make_default or account.pk == access.book.default_account_id:
        check_may_be_default(account, field="make_default")
    if patch.make_default:
        journal.update(access, access.book, default_account=account)
    if patch.balance_minor is not None:
        balances.state(access, account, patch.balance_minor)
    return account


def check_may_be_default(account: Account, *, field: str) -> None:
    if account.kind in (AccountKind.LOAN, AccountKind.PERSON):
        raise Invalid(_("The default must be a bank account, cash or a card."), field=field)


def change_named(access: Access, name: str, kind: AccountKind | None, patch: AccountPatch) -> Account:
    """Change the account of this name, which is created if it is new."""
    book = access.book
    if patch.closing_day and not find(book, name, AccountKind.CARD):
        taken_for_a_bank = by_name(list(book.accounts.live().filter(kind=AccountKind.BANK))).get(names.fold(name))
        if taken_for_a_bank and taken_for_a_bank != book.default_account and not balances.last_stated(taken_for_a_bank):
            journal.update(access, taken_for_a_bank, kind=AccountKind.CARD)
    return change(access, find_or_create(book, name, kind or (AccountKind.CARD if patch.closing_day else None)), patch)


def reconcile(access: Access, name: str, kind: AccountKind | None, balance_minor: int) -> tuple[Account, Total]:
    """State an account's balance. Gives the account, and the balance that Tally had worked out."""
    book = access.book
    # "Santander" alone is a bank, and not the card "Visa Santander".
    exact = None if kind else by_name(list(book.accounts.live())).get(names.fold(name))
    kind = kind or kind_suggested_by(name) or AccountKind.BANK
    account = exact or find(book, name, kind) or _name_the_default(access, name, kind) or create(book, name, kind)
    expected = balances.balance(book, account)
    balances.state(access, account, balance_minor)
    return account, expected


def remove(access: Access, account: Account) -> None:
    """Stop offering the account. Its entries stay, and so do its transfers with other accounts."""
    book = access.book
    if book.default_account_id == account.pk:
        raise Conflict(
            _("The default account cannot be removed. Choose another default first."), field="account", reason="needed"
        )
    recurring = book.recurring.live().filter(account=account) | book.recurring.live().filter(to_account=account)
    for dependent in (*recurring, *account.instalment_plans.live()):
        journal.remove(access, dependent)
    journal.remove(access, account)


def _name_the_default(access: Access, name: str, kind: AccountKind) -> Account | None:
    """Someone who first says "I have 480 in Santander" is naming the account that they were using all along."""
    default = access.book.default_account
    placeholder = built_in.ACCOUNT_NAMES[AccountKind.BANK][access.book.language]
    if not default or default.name != placeholder or kind != AccountKind.BANK:
        return None
    if default.stated_balances.live().exists() or built_in.SAVINGS_WORDS & set(names.words(name).split()):
        return None
    return journal.update(access, default, name=_display(name), nicknames=[*default.nicknames, placeholder])


def _display(name: str, *, field: str = "name") -> str:
    name = names.clean(name, field=field)
    return names.title_case(name) if name.islower() else name
