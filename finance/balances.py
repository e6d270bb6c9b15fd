"""An account's balance is the last stated one, or zero, plus later entries."""

from datetime import date

from django.db.models import Q

from finance import totals
from finance.models import Account, Book, EntryType, StatedBalance
from finance.money import Money
from finance.totals import Total


def state(account: Account, balance_minor: int, day: date) -> StatedBalance:
    return account.stated_balances.create(balance_minor=balance_minor, date=day)


def balance(book: Book, account: Account) -> Total:
    entries = book.entries.live().filter(Q(account=account) | Q(to_account=account))
    stated = account.stated_balances.order_by("date", "pk").last()
    if stated:
        entries = entries.filter(Q(date__gt=stated.date) | Q(date=stated.date, created_at__gt=stated.created_at))
    money_out = Q(account=account, type__in=[EntryType.EXPENSE, EntryType.TRANSFER])
    since = totals.signed_sum(book, entries, subtract=money_out)
    return Total(since.amount + Money(stated.balance_minor if stated else 0, book.currency), since.unconverted)
