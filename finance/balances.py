"""An account's balance is the last stated one, or zero, plus later entries."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q, Sum
from django.utils.translation import gettext as _

from accounts.errors import Conflict, NotFound
from finance import journal, totals
from finance.access import Access
from finance.models import Account, AccountKind, Book, Entry, EntryType, Share, StatedBalance
from finance.models.entries import EntryQuerySet
from finance.money import Money, plan_amount
from finance.totals import Total


class Worth(NamedTuple):
    """Balances summed by their sign, because what one account is overpaid by pays none of the others."""

    assets: Total
    liabilities: Total  # negative
    net: Total


def state(
    access: Access, account: Account, minor: int, day: date | None = None, *, field: str = "balance_minor"
) -> StatedBalance:
    minor = plan_amount(minor, access.book.currency, field=field, signed=True, zero=True)
    return journal.create(access, StatedBalance(account=account, balance_minor=minor, date=day or access.today))


def last_stated(account: Account) -> StatedBalance | None:
    return account.stated_balances.live().order_by("pk").last()


def is_known(account: Account) -> bool:
    """What is owed starts at zero. What a bank or a wallet holds is a guess until it has been stated."""
    return account.kind in AccountKind.owed() or account.stated_balances.live().exists()


def balance(book: Book, account: Account) -> Total:
    later, parts = Q(), []
    if stated := last_stated(account):
        # The plain range lets the index skip the years before.
        later = Q(date__gte=stated.date) & (Q(date__gt=stated.date) | Q(created_at__gt=stated.created_at))
        parts.append(_exactly(book, stated.balance_minor))
    # Not through the book, or SQLite would read all of it for each account.
    entries = Entry.objects.live().filter(later)
    its_own = entries.filter(Q(account=account) | Q(to_account=account))
    money_out = Q(account=account, type__in=[EntryType.EXPENSE, EntryType.TRANSFER])
    parts.append(totals.signed_sum(book, its_own, subtract=money_out))
    if account.kind in AccountKind.owed():
        plans = account.instalment_plans.live().filter(later)
        parts.append(_exactly(book, -plans.aggregate(owed=Sum(F("count") * F("amount_minor"), default=0))["owed"]))
    if account.kind == AccountKind.PERSON:
        parts += _shares(book, account, entries)
    return totals.add_up(book, parts)


def of_kind(book: Book, *kinds: AccountKind) -> dict[Account, Total]:
    return {account: balance(book, account) for account in book.accounts.live().filter(kind__in=kinds)}


def in_the_bank(book: Book) -> Total:
    """All the bank accounts together. Until one balance has been stated, that would be a guess."""
    if not any(map(is_known, book.accounts.live().filter(kind=AccountKind.BANK))):
        raise NotFound("No bank balance has been stated yet.", field="bank_balance_minor", what="bank_balance")
    return totals.add_up(book, of_kind(book, AccountKind.BANK).values())


def worth(book: Book, found: Iterable[Total]) -> Worth:
    """Of every account's balance, this is the book's net worth. One never stated counts too, from zero.

    Leaving it out would lose whatever was moved to it, such as cash from an ATM.
    """
    parts = []
    for total in found:
        parts += [(total.amount.minor, Total(total.amount))]
        parts += [(each.minor, _unconverted(book, each)) for each in total.unconverted]
    assets = totals.add_up(book, (part for minor, part in parts if minor > 0))
    liabilities = totals.add_up(book, (part for minor, part in parts if minor < 0))
    return Worth(assets, liabilities, totals.add_up(book, [assets, liabilities]))


def keep(access: Access, wanted: dict[Account, Total]) -> None:
    """After moving entries around, restate each of these accounts that is not at its wanted balance."""
    book = access.book
    for account, total in wanted.items():
        if balance(book, account) != total:
            if total.unconverted:
                raise Conflict(_("Some foreign amounts have no rate yet. State one first."), reason="no_rate")
            stated = state(access, account, total.amount.minor)
            # Entries dated ahead count on top of any statement, and the wanted balance has them already.
            ahead = balance(book, account).amount.minor - total.amount.minor
            journal.update(access, stated, balance_minor=total.amount.minor - ahead)


def _shares(book: Book, account: Account, entries: EntryQuerySet) -> Iterable[Total]:
    """A transfer to several people goes to one account for them all. Those with a name take their part from it."""
    # From the few shares to their entries: `entry__in=entries` would list the whole book for each person.
    theirs = Q(account=account) | Q(entry__in=account.transfers_in.all())
    shares = Share.objects.filter(theirs, Exists(entries.filter(pk=OuterRef("entry"))))
    for share in shares.select_related("entry"):
        entry = share.entry
        whole = entry.amount if entry.value_minor is None else Money(entry.value_minor, book.currency)
        sign = (share.account_id == account.pk) - (entry.to_account_id == account.pk)
        part = Money(sign * whole.split(share.parts)[share.position].minor, whole.currency)
        yield _unconverted(book, part) if entry.value_minor is None else Total(part)


def _exactly(book: Book, minor: int) -> Total:
    return Total(Money(minor, book.currency))


def _unconverted(book: Book, money: Money) -> Total:
    return Total(Money(0, book.currency), (money,))
