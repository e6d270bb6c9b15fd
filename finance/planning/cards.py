"""A card's bill is what was owed at its last close, less later payments, payable on the next due day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Sum

from finance.models import Account, AccountKind, EntryType
from finance.periods import DAY, next_on_day, on_day
from finance.planning.instalments import Instalment
from finance.totals import Total


@dataclass(frozen=True)
class Bill:
    closes_on: date
    due_on: date
    amount_minor: int


def has_bills(account: Account) -> bool:
    """A card known only by its due day and its minimum is planned as a debt instead."""
    is_dated = bool(account.due_day and (account.closing_day or not account.minimum_payment_minor))
    return account.kind == AccountKind.CARD and is_dated


def bills(card: Account, balance: Total, schedule: Sequence[Instalment], today: date, count: int) -> list[Bill]:
    """The next bills, as far as what has been bought so far goes, and supposing that each is paid in full."""
    cycles = _cycles(card, today, count)
    owed = -balance.amount.minor
    charges = card.entries.live().filter(instalments=None, date__gt=cycles[0][0]).exclude(type=EntryType.INCOME)
    by_day = list(charges.values_list("date", "type").annotate(Sum("value_minor", default=0)))
    found, billed = [], 0
    for closes_on, due_on in cycles:
        # A refund nets against its own cycle's purchases first.
        not_yet = max(
            sum(-minor if type == EntryType.REFUND else minor for day, type, minor in by_day if day > closes_on), 0
        )
        not_yet += sum(each.amount_minor for each in schedule if each.account == card and each.due_on > due_on)
        found.append(Bill(closes_on, due_on, max(owed - not_yet - billed, 0)))
        billed += found[-1].amount_minor
    return found


def _cycles(card: Account, today: date, count: int) -> list[tuple[date, date]]:
    """(close, due) for each coming due day."""
    due_day = card.due_day or 1
    dues = [on_day(next_on_day(today, due_day), due_day, index) for index in range(count)]
    if not card.closing_day:
        return [(due_on - DAY, due_on) for due_on in dues]
    return [(on_day(next_on_day(due_on, card.closing_day), card.closing_day, -1), due_on) for due_on in dues]
