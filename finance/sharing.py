"""Books with more than one member."""

import secrets
from dataclasses import replace
from datetime import timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Conflict, Forbidden, Invalid, NotFound
from accounts.models import User
from accounts.tokens import hash_token
from finance import accounts, balances, books, categories, journal
from finance.access import Access, Actor
from finance.currencies import valuation
from finance.models import Account, AccountKind, Book, BookInvitation, Category, CategoryType, Membership, Share
from finance.models.entries import EntryQuerySet
from finance.money import Money
from finance.totals import Total

_INVITATION_LIFETIME = timedelta(days=7)


def invite(access: Access) -> tuple[str, BookInvitation]:
    """A code that lets one person join. The invitation keeps only its hash."""
    code = secrets.token_hex(8).upper()
    expires_at = timezone.now() + _INVITATION_LIFETIME
    return code, access.book.invitations.create(
        invited_by=access.user, code_hash=hash_token(code), expires_at=expires_at
    )


def open_invitations(book: Book) -> QuerySet[BookInvitation]:
    return book.invitations.filter(expires_at__gt=timezone.now())


def withdraw_invitations(access: Access) -> None:
    """Every member's, since a code that went astray opens the book of them all."""
    access.book.invitations.all().delete()


@transaction.atomic
def join(access: Access, code: str) -> Book:
    """Move to the invitation's book. The user's own is set aside, unseen by the others, until they leave."""
    usable = BookInvitation.objects.filter(code_hash=hash_token(code.upper()), expires_at__gt=timezone.now())
    invitation = usable.select_related("book").first()
    is_a_guest = Membership.objects.filter(user=access.user, home_book__isnull=False).exists()
    if invitation and (invitation.book == access.book or is_a_guest or _is_shared(access.book)):
        raise Conflict(_("You already share a book. Leave it first."), field="code", reason="already_sharing")
    if not invitation or not invitation.delete()[0]:
        raise NotFound(_("The invitation is wrong, used or expired."), field="code", what="invitation")
    withdraw_invitations(access)
    _move_member(access, invitation.book, home=access.book)
    return invitation.book


@transaction.atomic
def leave(access: Access) -> tuple[Book, int]:
    """Go back to one's own book, or a new one, with one's own entries. Gives that book, and how many came along."""
    shared, user = Book.objects.select_for_update().get(pk=access.book.pk), access.user
    if not can_leave(user, shared):  # asked under the lock, since they may just have been removed
        raise Conflict(_("You are this book's only member."), field="id", reason="not_sharing")
    home = Membership.objects.get(user=user).home_book or books.create(user)
    for rule in shared.recurring.live().filter(author=user):
        journal.remove(access, rule)
    shared.invitations.filter(invited_by=user).delete()

    # The money moved in the shared book's accounts, so no balance in either book may jump when the entries do.
    theirs, own = _known_balances(shared), _known_balances(home)
    count = _move_entries(shared.entries.filter(author=user), shared, home)
    balances.keep(access, theirs)
    balances.keep(
        replace(access, book=home),
        {each: own.get(each, Total(Money(0, home.currency))) for each in _known_balances(home)},
    )
    _move_member(access, home, home=None)
    return home, count


def can_leave(user: User, book: Book) -> bool:
    membership = book.memberships.filter(user=user).first()
    return bool(membership and (membership.home_book_id or _is_shared(book)))


def owner_id(book: Book) -> int | None:
    """The user who has been in it longest: whoever began it, until they leave."""
    oldest_first = book.memberships.order_by("joined_at", F("home_book").asc(nulls_first=True))
    return oldest_first.values_list("user", flat=True).first()


@transaction.atomic
def remove_member(access: Access, user_id: int) -> User:
    """The owner has someone leave, just as if they had chosen to. No code that they may have seen lets them back."""
    book = Book.objects.select_for_update().get(pk=access.book.pk)
    if not (member := User.objects.filter(pk=user_id, membership__book=book).first()):
        raise NotFound(_("This book has no such member."), field="member_id", what="member")
    if owner_id(book) != access.user.pk:
        raise Forbidden(_("Only the book's owner can remove a member."), reason="not_owner")
    if member == access.user:
        raise Invalid("To go yourself, leave the book.", field="member_id")
    leave(Access(Actor(member), book, access.now))
    withdraw_invitations(access)
    journal.log_barrier(access)
    return member


def purge_expired() -> None:
    BookInvitation.objects.filter(expires_at__lte=timezone.now()).delete()


def _is_shared(book: Book) -> bool:
    return book.memberships.count() > 1


def _known_balances(book: Book) -> dict[Account, Total]:
    """Without those that hold an amount with no rate, which cannot be restated."""
    found = {account: balances.balance(book, account) for account in book.accounts.live() if balances.is_known(account)}
    return {account: total for account, total in found.items() if not total.unconverted}


def _move_member(access: Access, book: Book, home: Book | None) -> None:
    Membership.objects.filter(user=access.user).update(book=book, home_book=home, joined_at=timezone.now())
    access.user.currency = book.currency
    access.user.save(update_fields=["currency"])
    journal.log_barrier(replace(access, book=book))


def _move_entries(entries: EntryQuerySet, shared: Book, home: Book) -> int:
    """Repoint the entries at the home book's accounts and categories of the same names, and move them."""
    count, moved_at = entries.live().count(), timezone.now()
    for account in shared.accounts.all():
        shares = Share.objects.filter(account=account, entry__in=entries)
        if shares.exists() or entries.filter(Q(account=account) | Q(to_account=account)).exists():
            twin = _twin_account(home, account)
            shares.update(account=twin)
            entries.filter(account=account).update(account=twin)
            entries.filter(to_account=account).update(to_account=twin)
    for category in shared.categories.filter(pk__in=entries.values("category")):
        entries.filter(category=category).update(category=_twin_category(home, category))
    for rate in shared.own_rates.live():
        home.own_rates.get_or_create(
            base=rate.base, quote=rate.quote, date=rate.date, removed_at=None, defaults={"rate": rate.rate}
        )
    entries.update(book=home, recurring=None, due_on=None, moved_at=moved_at)
    valuation.revalue(home, Q(moved_at=moved_at))
    return count


def _twin_account(home: Book, account: Account) -> Account:
    # A removed account may share its name with a live one, and a transfer between the two must keep two ends.
    name = f"{account.name[:80]} ({account.pk})" if account.removed_at else account.name
    return accounts.create(home, name, AccountKind(account.kind))


def _twin_category(home: Book, category: Category) -> Category:
    same_key = home.categories.filter(key=category.key).first() if category.key else None
    return same_key or categories.find_or_create(home, category.name, CategoryType(category.type))
