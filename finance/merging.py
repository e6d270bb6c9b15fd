"""Two accounts that were really one."""

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.errors import Invalid
from finance import accounts, balances, journal, ledger, totals
from finance.access import Access
from finance.models import Account, AccountKind

_TERMS = ("closing_day", "due_day", "is_debt", "minimum_payment_minor", "interest_rate", "do_not_accelerate")


@transaction.atomic
def merge(access: Access, source: Account, target: Account) -> Account:
    """Move everything to the target, whose balance becomes the sum of both. The source's name becomes a nickname."""
    book = access.book
    if source == target:
        raise Invalid("An account cannot be merged into itself.", field="into")
    if (source.kind in AccountKind.owed()) != (target.kind in AccountKind.owed()) or (
        AccountKind.PERSON in (source.kind, target.kind) and source.kind != target.kind
    ):
        raise Invalid(_("Only accounts of the same sort can be merged."), field="into")
    if book.default_account_id == source.pk:
        accounts.check_may_be_default(target, field="into")
    both = totals.add_up(book, [balances.balance(book, account) for account in (source, target)])
    _move_entries(access, source, target)
    _move_plans(access, source, target)
    balances.keep(access, {target: both})
    nicknames = list(dict.fromkeys([*target.nicknames, source.name, *source.nicknames]))
    terms = {name: getattr(target, name) or getattr(source, name) for name in _TERMS}
    priority = (target if target.is_debt else source).priority
    journal.update(access, target, nicknames=nicknames, priority=priority, **terms)
    if book.default_account_id == source.pk:
        journal.update(access, book, default_account=target)
    journal.remove(access, source)
    return target


def _move_entries(access: Access, source: Account, target: Account) -> None:
    for entry in access.book.entries.live().filter(Q(account=source) | Q(to_account=source)):
        if {entry.account_id, entry.to_account_id} == {source.pk, target.pk}:  # it would go from an account to itself
            ledger.delete(access.book, access.actor, entry.pk)
        else:
            side = "account" if entry.account_id == source.pk else "to_account"
            ledger.update(access.book, access.actor, entry.pk, **{side: target})


def _move_plans(access: Access, source: Account, target: Account) -> None:
    for row in (*source.instalment_plans.live(), *source.shares.all()):
        journal.update(access, row, account=target)
    for rule in access.book.recurring.live().filter(Q(account=source) | Q(to_account=source)):
        if {rule.account_id, rule.to_account_id} == {source.pk, target.pk}:
            journal.remove(access, rule)
        else:
            journal.update(access, rule, **{"account" if rule.account_id == source.pk else "to_account": target})
