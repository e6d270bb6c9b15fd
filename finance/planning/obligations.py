"""What will leave the bank or reach it, as far as Tally knows. The forecast and "can I afford it?" share this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Sum

from finance import balances
from finance.currencies import rates
from finance.models import Account, AccountKind, Book, EntryType, Recurring
from finance.money import Money
from finance.periods import Period, next_on_day, on_day
from finance.planning import cards, instalments, recurring, settling


@dataclass(frozen=True)
class Flow:
    name: str
    kind: str  # card_bill, debt_minimum, instalment or recurring
    due_on: date
    amount: Money  # negative leaves the bank; foreign only when no rate is known


def expected(book: Book, period: Period) -> list[Flow]:
    """By date. Anything that a card's bill already holds is not listed again."""
    rules, schedule = recurring.in_force(book), instalments.schedule(book)
    months = (period.last - period.first).days // 28 + 1
    paid_by_rule = {rule.to_account_id for rule in rules}
    flows = [flow for rule in rules for flow in _recurring(book, rule, period)]
    for account in book.accounts.live().filter(kind__in=AccountKind.owed()):
        if cards.has_bills(account):
            bills = cards.bills(book, account, schedule, period.first, months)
            flows += [_out(book, account.name, "card_bill", bill.due_on, bill.amount_minor) for bill in bills]
            continue
        flows += _instalments(book, account, schedule)
        if account.minimum_payment_minor and account.pk not in paid_by_rule:
            flows += _minimums(book, account, period.first, months)
    wanted = (flow for flow in flows if flow.amount.minor and flow.due_on in period)
    return sorted(wanted, key=lambda flow: (flow.due_on, -flow.amount.minor))


def _minimums(book: Book, debt: Account, today: date, months: int) -> Iterator[Flow]:
    due_day = debt.due_day or 31
    first_due = next_on_day(today, due_day)
    since_last_due = debt.transfers_in.live().filter(date__gt=on_day(first_due, due_day, -1))
    paid = since_last_due.aggregate(paid=Sum("value_minor", default=0))["paid"]
    owed = -balances.balance(book, debt).amount.minor
    for index in range(months):
        payment = max(min(debt.minimum_payment_minor - (0 if index else paid), owed), 0)
        owed -= payment
        yield _out(book, debt.name, "debt_minimum", on_day(first_due, due_day, index), payment)


def _instalments(book: Book, account: Account, schedule: Sequence[instalments.Instalment]) -> Iterator[Flow]:
    """The last ones count first: whatever has been paid went to the earliest."""
    own = [each for each in schedule if each.account == account]
    owed = -balances.balance(book, account).amount.minor if own else 0
    for each in reversed(own):
        payment = max(min(each.amount_minor, owed), 0)
        owed -= payment
        yield _out(book, each.description, "instalment", each.due_on, payment)


def _recurring(book: Book, rule: Recurring, period: Period) -> Iterator[Flow]:
    source, target = rule.account, rule.to_account
    if target and cards.has_bills(target):
        return
    sign = 1 if rule.type == EntryType.INCOME else -1
    is_card_purchase = source.kind == AccountKind.CARD and sign < 0
    sign = sign * (source.kind == AccountKind.BANK or is_card_purchase) + bool(
        target and target.kind == AccountKind.BANK
    )
    amount = rates.in_book_currency(book, rule.amount, period.first) or rule.amount
    # One that is a few days late is still to be paid, and counts as due today.
    for day in settling.open_dates(rule, Period(period.first - settling.window(rule), period.last)):
        due_on = instalments.due_date_for(source, day) if cards.has_bills(source) else day
        yield Flow(rule.name, "recurring", max(due_on, period.first), Money(sign * amount.minor, amount.currency))


def _out(book: Book, name: str, kind: str, due_on: date, minor: int) -> Flow:
    return Flow(name, kind, due_on, Money(-minor, book.currency))
