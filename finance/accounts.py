"""The accounts of a book."""

from django.utils import timezone

from accounts.errors import Conflict
from finance import built_in, names
from finance.models import Account, AccountKind, Book


def find(book: Book, name: str = "", kind: AccountKind | None = None) -> Account | None:
    """The account with this name or a typo of it. With no name, the book's usual account of that kind."""
    if not name and book.default_account and kind in (None, book.default_account.kind):
        return book.default_account
    candidates = [account for account in book.accounts.filter(removed_at=None) if kind in (None, account.kind)]
    if not name:
        return next(iter(candidates), None)
    folded = names.fold(name)
    by_name = {account.folded_name: account for account in reversed(candidates)}
    # Mario and María are two people.
    forgiving = {key: account for key, account in by_name.items() if account.kind != AccountKind.PERSON}
    return by_name.get(folded) or names.match_typo(folded, forgiving)


def find_or_create(book: Book, name: str = "", kind: AccountKind | None = None) -> Account:
    if account := find(book, name, kind):
        return account
    kind = kind or AccountKind.BANK
    name = names.clean(name or built_in.ACCOUNT_NAMES[kind][book.language], field="account")
    # update_or_create brings back an account of this name that was removed.
    account, _ = book.accounts.update_or_create(
        kind=kind,
        folded_name=names.fold(name),
        defaults={"removed_at": None},
        create_defaults={"name": names.title_case(name) if name.islower() else name},
    )
    return account


def remove(account: Account) -> None:
    """Stop offering the account. Its entries stay, and so do its transfers with other accounts."""
    if account.book.default_account_id == account.pk:
        raise Conflict("The default account cannot be removed. Choose another default first.")
    account.removed_at = timezone.now()
    account.save(update_fields=["removed_at"])
