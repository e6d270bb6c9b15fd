"""Where the bank balance is heading, and whether a purchase fits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from accounts.errors import NotFound
from finance import balances, categories
from finance.access import Access
from finance.inputs import Purchase
from finance.models import AccountKind, Book, CategoryType, EntryType
from finance.money import Money, plan_amount
from finance.periods import DAY, Period
from finance.planning import budgets, obligations
from finance.planning.obligations import Flow

FORECAST_DAYS = 60
_OBLIGATION_DAYS = 30


@dataclass(frozen=True)
class Forecast:
    opening_minor: int
    flows: list[Flow]
    balances: dict[date, int]  # at the end of each day, today first

    @property
    def lowest_day(self) -> date:
        return min(self.balances, key=self.balances.__getitem__)


@dataclass(frozen=True)
class Verdict:
    reasons: list[str]  # one for each test that failed
    bank_minor: int
    obligations: list[Flow]
    obligations_minor: int
    budgets: list[budgets.Status]  # those that the purchase would count against, before it


def forecast(book: Book, today: date) -> Forecast:
    """Known bills and recurring entries only: it does not guess at everyday spending."""
    days = [today + DAY * offset for offset in range(FORECAST_DAYS)]
    opening, flows = _bank_and_flows(book, today, Period(today, days[-1]))
    balance = opening
    by_day = {}
    for day in days:
        balance += sum(
            flow.amount.minor for flow in flows if flow.due_on == day and flow.amount.currency == book.currency
        )
        by_day[day] = balance
    return Forecast(opening, flows, by_day)


def can_afford(access: Access, purchase: Purchase) -> Verdict:
    """It must fit the variable cap, or with none its budgets, and leave the bank enough for 30 days' obligations.

    Cash and income that has not arrived never count.
    """
    book, day = access.book, purchase.date_iso or access.today
    price = plan_amount(purchase.amount_minor, book.currency, field="amount_minor")
    category = categories.find_near(book, purchase.category, income=False) if purchase.category else None
    in_force = budgets.in_force(book, day)
    relevant = [
        each
        for each in in_force
        if budgets.covers(book, each, category.pk if category else None, CategoryType.VARIABLE)
    ]
    statuses = budgets.statuses(book, relevant, day)
    ahead = Period(min(day, access.today), day + DAY * _OBLIGATION_DAYS)
    try:
        bank, flows = _bank_and_flows(book, access.today, ahead)
    except NotFound as error:
        if statuses:  # half an answer is still worth giving
            error.details |= {
                "reason": "bank_balance_with_budget",
                "remaining_minor": min(each.remaining_minor for each in statuses),
            }
        raise
    due = [flow for flow in flows if flow.amount.minor < 0]
    due_minor = -sum(flow.amount.minor for flow in due if flow.amount.currency == book.currency)

    caps = [status for status in statuses if status.budget.is_cap]
    exceeded = {status.budget.is_cap for status in caps or statuses if price > status.remaining_minor}
    failed = {
        "over_variable_cap": True in exceeded,
        "over_budget": False in exceeded,
        "bank_short_of_obligations": bank - price < due_minor,
        "obligation_without_rate": any(flow.amount.currency != book.currency for flow in due),
    }
    return Verdict([reason for reason, has_failed in failed.items() if has_failed], bank, due, due_minor, statuses)


def _bank_and_flows(book: Book, today: date, period: Period) -> tuple[int, list[Flow]]:
    """What the bank holds today, and what will move. A balance counts entries dated ahead, and this must not."""
    bank = balances.in_the_bank(book)
    ahead = list(_dated_ahead(book, today))
    unpriced = [Flow(str(book.default_account), "entry", period.first, each) for each in bank.unconverted]
    flows = obligations.expected(book, period) + unpriced + [flow for flow in ahead if flow.due_on in period]
    return bank.amount.minor - sum(flow.amount.minor for flow in ahead), sorted(flows, key=lambda flow: flow.due_on)


def _dated_ahead(book: Book, today: date) -> Iterator[Flow]:
    for entry in book.entries.live().with_names().filter(date__gt=today, value_minor__isnull=False):
        own_sign = 1 if entry.type in (EntryType.INCOME, EntryType.REFUND) else -1
        ends = ((entry.account, own_sign), (entry.to_account, 1))
        if sign := sum(
            each for account, each in ends if account and account.kind == AccountKind.BANK and not account.removed_at
        ):
            name = entry.description or str(entry.category or entry.to_account)
            yield Flow(name, "entry", entry.date, Money(sign * (entry.value_minor or 0), book.currency))
