"""The pages of what is held and owed: accounts and cards, debts, and people."""

from collections.abc import Collection
from typing import NamedTuple

from django.http import HttpResponse

from accounts.text import make_storable
from bot.web.app.shell import Visit, page
from finance import balances, totals, typed_amounts
from finance.models import Account, AccountKind, InstalmentPlan
from finance.planning import cards, debts, instalments, payoff
from finance.totals import Total

_LONGEST_EXTRA = 24  # characters
_OWN_KINDS = (AccountKind.BANK, AccountKind.CASH, AccountKind.CARD)


class _Holding(NamedTuple):
    account: Account
    total: Total
    is_known: bool

    @property
    def is_a_guess(self) -> bool:
        return not self.is_known and bool(self.total.amount.minor or self.total.unconverted)


def own_accounts(accounts: Collection[Account]) -> list[Account]:
    """Banks, then cash, then cards."""
    return [account for kind in _OWN_KINDS for account in accounts if account.kind == kind]


@page
def accounts_page(visit: Visit) -> HttpResponse:
    book, today = visit.book, visit.access.today
    everything, schedule = balances.of_kind(book, *AccountKind), instalments.schedule(book)
    rows = [_Holding(each, everything[each], balances.is_known(each)) for each in own_accounts(everything)]
    held = [row for row in rows if row.account.kind != AccountKind.CARD]
    credit = [row for row in rows if row.account.kind == AccountKind.CARD]
    context = {
        "held": held,
        "cards": [
            (row, cards.bills(row.account, row.total, schedule, today, 1)[0] if cards.has_bills(row.account) else None)
            for row in credit
        ],
        "has_balances": any(row.is_known for row in held),
        "in_hand": totals.add_up(book, (row.total for row in held)),
        "on_cards": totals.add_up(book, (row.total for row in credit)),
        "net_worth": balances.worth(book, everything.values()).net,
        "plans": [
            (plan.next, plan.remaining_minor, _declared(plan)) for plan in instalments.under_way(schedule, today)
        ],
    }
    return visit.render("web/accounts.html", context)


def _declared(plan: instalments.UnderWay) -> InstalmentPlan | None:
    """None for a purchase, which is an entry."""
    return plan.next.source if isinstance(plan.next.source, InstalmentPlan) else None


@page
def debts_page(visit: Visit) -> HttpResponse:
    book, query = visit.book, visit.request.GET
    strategy: payoff.Strategy = "smallest_first" if query.get("strategy") == "smallest_first" else "highest_rate"
    extra = make_storable(query.get("extra", "")).strip()[:_LONGEST_EXTRA]
    extra_minor = typed_amounts.read_minor(extra or "0", book.currency, visit.user.locale)
    owed = debts.owed(book)
    endings = debts.plan_payoff(visit.access, owed, strategy, extra_minor or 0).endings
    context = {
        "debts": [(debt, total, max(-total.amount.minor, 0)) for debt, total in owed.items()],
        "owed": balances.worth(book, owed.values()).liabilities,
        "strategy": strategy,
        "extra": extra,
        "is_extra_unread": extra_minor is None,
        "courses": endings,
        "longest": max((each.course.months or 0 for each in endings), default=0),
    }
    return visit.render("web/debts.html", context)


@page
def people_page(visit: Visit) -> HttpResponse:
    book = visit.book
    everyone = balances.of_kind(book, AccountKind.PERSON)
    worth = balances.worth(book, everyone.values())
    people = [
        (person, total, total.amount.minor or sum(each.minor for each in total.unconverted[:1]))
        for person, total in everyone.items()
    ]
    context = {
        "people": sorted(people, key=lambda row: -abs(row[2])),
        "owed_to_you": worth.assets,
        "you_owe": worth.liabilities,
    }
    return visit.render("web/people.html", context)
