"""What will leave the bank or reach it, as far as Tally knows. The forecast and "can I afford it?" share this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Sum

from finance import balances
from finance.currencies import rates
from finance.models import Account, AccountKind, Book, EntryType, Recurring
from finance.money import Money
from finance.periods import DAY, Period, next_on_day, on_day
from finance.planning import cards, instalments, recurring, settling
from finance.planning.instalments import Instalment
from finance.totals import Total

_OVERDUE_DAYS = 10  # for how long an unpaid minimum is still expected
_UNDATED_CARD_DAYS = 30


@dataclass(frozen=True)
class Flow:
    name: str
    kind: str  # card_bill, debt_minimum, instalment, recurring or entry
    due_on: date
    amount: Money  # negative leaves the bank; foreign only when no rate is known


def expected(book: Book, period: Period) -> list[Flow]:
    """By date. Anything that a card's bill already holds is not listed again."""
    rules, schedule = recurring.in_force(book), instalments.schedule(book)
    flows = [flow for rule in rules if not _pays_a_debt(rule) for flow in _recurring(book, rule, period)]
    for account, total in balances.of_kind(book, *AccountKind.owed()).items():
        paying = [flow for rule in rules if rule.to_account == account for flow in _recurring(book, rule, period)]
        flows += _owed_on(book, account, total, schedule, paying, period)
        if account.kind == AccountKind.CARD:
            flows += [
                Flow(account.name, "card_bill", period.first, each) for each in total.unconverted if each.minor < 0
            ]
    wanted = (flow for flow in flows if flow.amount.minor and flow.due_on in period)
    return sorted(wanted, key=lambda flow: (flow.due_on, -flow.amount.minor))


def _owed_on(
    book: Book, account: Account, balance: Total, schedule: Sequence[Instalment], paying: list[Flow], period: Period
) -> list[Flow]:
    owed, months = -balance.amount.minor, (period.last - period.first).days // 28 + 1
    if cards.has_bills(account):
        bills = cards.bills(account, balance, schedule, period.first, months)
        return [_out(book, account.name, "card_bill", bill.due_on, bill.amount_minor) for bill in bills]
    if paying:  # the user's own plan for it, which stops when nothing is owed
        return list(_up_to(book, owed, paying)) if account.is_debt or owed > 0 else paying
    coming = [each for each in schedule if each.account == account and each.due_on >= period.first]
    # The last instalments count first: whatever has been paid went to the earliest.
    last_first = [_out(book, each.description, "instalment", each.due_on, each.amount_minor) for each in coming[::-1]]
    flows = list(_up_to(book, owed, last_first))
    rest = owed + sum(flow.amount.minor for flow in flows)
    if account.minimum_payment_minor:
        flows += _up_to(book, rest, list(_minimums(book, account, period.first, months)))
    elif account.kind == AccountKind.CARD and rest > 0:  # its days are unknown, but a card is paid within a month
        flows.append(_out(book, account.name, "card_bill", period.first + DAY * _UNDATED_CARD_DAYS, rest))
    return flows


def _minimums(book: Book, debt: Account, today: date, months: int) -> Iterator[Flow]:
    """A payment goes to the last due date while that is unpaid, and otherwise to the next."""
    minimum, due_day = debt.minimum_payment_minor, debt.due_day or 31
    next_due = next_on_day(today, due_day)
    last_due = on_day(next_due, due_day, -1)
    stated = balances.last_stated(debt)
    was_due = bool(stated and stated.date <= last_due)  # what fell due before the debt was stated is not known
    late = max(minimum - _paid(debt, on_day(next_due, due_day, -2), last_due), 0) if was_due else 0
    ahead = _paid(debt, last_due, next_due) - late
    if ahead < 0 and (today - last_due).days <= _OVERDUE_DAYS:
        yield _out(book, debt.name, "debt_minimum", today, -ahead)
    for index in range(months):
        due = minimum if index else max(minimum - max(ahead, 0), 0)
        yield _out(book, debt.name, "debt_minimum", on_day(next_due, due_day, index), due)


def _paid(debt: Account, after: date, through: date) -> int:
    payments = debt.transfers_in.live().filter(date__gt=after, date__lte=through)
    return int(payments.aggregate(paid=Sum("value_minor", default=0))["paid"])


def _up_to(book: Book, owed: int, flows: Sequence[Flow]) -> Iterator[Flow]:
    """The payments in their order, cut off once they add up to what is owed."""
    for flow in flows:
        if flow.amount.currency != book.currency:
            yield flow
        else:
            payment = max(min(-flow.amount.minor, owed), 0)
            owed -= payment
            yield _out(book, flow.name, flow.kind, flow.due_on, payment)


def _pays_a_debt(rule: Recurring) -> bool:
    return bool(rule.to_account and rule.to_account.kind in AccountKind.owed())


def _recurring(book: Book, rule: Recurring, period: Period) -> Iterator[Flow]:
    source, sign = rule.account, _effect_on_the_bank(rule)
    amount = rates.in_book_currency(book, rule.amount, period.first) or rule.amount
    # One that is a few days late is still to be paid, and counts as due today.
    for day in settling.open_dates(rule, Period(period.first - settling.window(rule), period.last)):
        due_on = instalments.due_date_for(source, day) if cards.has_bills(source) else day
        yield Flow(rule.name, "recurring", max(due_on, period.first), Money(sign * amount.minor, amount.currency))


def _effect_on_the_bank(rule: Recurring) -> int:
    """1, -1 or 0. What goes on a card leaves the bank too, with the card's bill."""
    if rule.type == EntryType.INCOME:
        return int(rule.account.kind == AccountKind.BANK)
    leaves = rule.account.kind in (AccountKind.BANK, AccountKind.CARD)
    arrives = bool(rule.to_account and rule.to_account.kind == AccountKind.BANK)
    return arrives - leaves


def _out(book: Book, name: str, kind: str, due_on: date, minor: int) -> Flow:
    return Flow(name, kind, due_on, Money(-minor, book.currency))
