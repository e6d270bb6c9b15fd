"""The pages of what is held and owed: accounts and cards, debts, and people."""

from collections import defaultdict
from datetime import date
from typing import Any, NamedTuple

from django.http import HttpResponse

from accounts.text import make_storable
from bot.web.app.figures import minor_of
from bot.web.app.shell import Visit, page
from finance import balances, totals
from finance.models import Account, AccountKind, Book, InstalmentPlan
from finance.planning import cards, debts, instalments, payoff
from finance.planning.instalments import Instalment
from finance.totals import Total

_LONGEST_EXTRA = 24  # characters


class Holding(NamedTuple):
    account: Account
    total: Total
    is_known: bool  # a bank's or a wallet's balance means nothing until it has been stated


class _Plan(NamedTuple):
    next: Instalment
    left_minor: int
    declared: InstalmentPlan | None  # None for a purchase, which is an entry


def own_accounts(book: Book) -> list[Holding]:
    found = balances.of_kind(book, AccountKind.BANK, AccountKind.CASH, AccountKind.CARD)
    rows = [
        Holding(account, total, account.kind == AccountKind.CARD or bool(balances.last_stated(account)))
        for account, total in found.items()
    ]
    return sorted(rows, key=lambda row: AccountKind.values.index(row.account.kind))


@page
def accounts_page(visit: Visit) -> HttpResponse:
    book, today = visit.book, visit.access.today
    rows, schedule = own_accounts(book), instalments.schedule(book)
    held = [row for row in rows if row.account.kind != AccountKind.CARD]
    credit = [row for row in rows if row.account.kind == AccountKind.CARD]
    others = balances.of_kind(book, AccountKind.LOAN, AccountKind.PERSON)
    context = {
        "held": held,
        "cards": [
            (row, cards.bills(book, row.account, schedule, today, 1)[0] if cards.has_bills(row.account) else None)
            for row in credit
        ],
        "has_balances": any(row.is_known for row in held),
        "in_hand": totals.add_up(book, (row.total for row in held if row.is_known)),
        "on_cards": totals.add_up(book, (row.total for row in credit)),
        "net_worth": totals.add_up(book, [*(row.total for row in rows if row.is_known), *others.values()]),
        "plans": _plans(schedule, today),
    }
    return visit.render("web/accounts.html", context)


def _plans(schedule: list[Instalment], today: date) -> list[_Plan]:
    coming = defaultdict(list)
    for instalment in schedule:
        if instalment.due_on >= today:
            coming[instalment.source].append(instalment)
    return [
        _Plan(left[0], sum(each.amount_minor for each in left), source if isinstance(source, InstalmentPlan) else None)
        for source, left in coming.items()
    ]


@page
def debts_page(visit: Visit) -> HttpResponse:
    owed = debts.owed(visit.book)
    context = {
        "debts": [(debt, total, max(-total.amount.minor, 0)) for debt, total in owed.items()],
        # What one was overpaid by pays none of the others.
        "owed": totals.add_up(visit.book, (total for total in owed.values() if total.amount.minor <= 0)),
    }
    return visit.render("web/debts.html", context | _payoff(visit))


def _payoff(visit: Visit) -> dict[str, Any]:
    book, today, query = visit.book, visit.access.today, visit.request.GET
    strategy: payoff.Strategy = "smallest_first" if query.get("strategy") == "smallest_first" else "highest_rate"
    extra = make_storable(query.get("extra", "")).strip()[:_LONGEST_EXTRA]
    extra_minor = minor_of(extra or "0", book.currency)
    # A card that is paid in full each month, or a favour, has no terms to plan by.
    terms = {owed: debt for owed, debt in debts.terms(book, today).items() if debt.is_debt}
    courses = [
        (course, debts.end_date(terms[course.debt], course, today), sum(course.interest))
        for course in payoff.plan(list(terms), strategy, extra_minor or 0)
    ]
    return {
        "strategy": strategy,
        "extra": extra,
        "is_extra_unread": extra_minor is None,
        "courses": courses,
        "longest": max((course.months or 0 for course, *_ in courses), default=0),
    }


@page
def people_page(visit: Visit) -> HttpResponse:
    book = visit.book
    everyone = balances.of_kind(book, AccountKind.PERSON)
    people = [
        (person, total, total.amount.minor or sum(each.minor for each in total.unconverted[:1]))
        for person, total in everyone.items()
    ]
    context = {
        "people": sorted(people, key=lambda row: -abs(row[2])),
        "owed_to_you": totals.add_up(book, (each for each in everyone.values() if each.amount.minor > 0)),
        "you_owe": totals.add_up(book, (each for each in everyone.values() if each.amount.minor < 0)),
    }
    return visit.render("web/people.html", context)
