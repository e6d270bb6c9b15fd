"""The first page: where a person's money stands."""

from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.api.authentication import browser_user
from accounts.errors import NotFound
from bot.web.account.signed_out import sign_in
from bot.web.app import charts
from bot.web.app.holdings import own_accounts
from bot.web.app.plans import budget_rows, goal_rows
from bot.web.app.shell import Visit, page
from finance import balances, queries, trends
from finance.models import AccountKind, BudgetPeriod
from finance.periods import DAY, Period, month_of
from finance.planning import budgets, forecast, obligations, outlook

_BILL_DAYS = 30
_MONTHS = 6
_LISTED = 6


def front(request: HttpRequest) -> HttpResponse:
    return _home(request) if browser_user(request) else sign_in(request)


@page
def _home(visit: Visit) -> HttpResponse:
    book, today = visit.book, visit.access.today
    has_entries = book.entries.live().exists()
    if not (has_entries or visit.user.onboarded_at):
        return redirect("/welcome")
    month, ahead = month_of(today), None
    with suppress(NotFound):  # no balance has been stated
        ahead = forecast.forecast(book, today)
    standing = budget_rows(visit)
    left = outlook.left_to_spend(book, today, [row.status for row in standing], ahead)
    flows = ahead.flows if ahead else obligations.expected(book, Period(today, today + DAY * _BILL_DAYS))
    by_category, months = trends.by_category(book, month), trends.by_month(book, today, _MONTHS)
    accounts = book.accounts.live()
    known = {account: balances.balance(book, account) for account in accounts if balances.is_known(account)}
    owing = [
        (each, total) for each, total in known.items() if each.kind in AccountKind.owed() and total.amount.minor < 0
    ]
    context = {
        "has_entries": has_entries,
        "left": left,
        "spent": months[-1].spent,
        "earned": months[-1].earned,
        "accounts": [(account, known.get(account)) for account in own_accounts(accounts)],
        "budgets": [row for row in standing if row.status.budget.category_id][:_LISTED],
        "categories": by_category[:_LISTED],
        "other_categories": sum(minor for _, minor in by_category[_LISTED:]),
        "uncategorised": queries.uncategorised(book),
        "forecast": ahead,
        "forecast_chart": ahead and charts.steps(ahead.opening_minor, ahead.balances, ahead.lowest_day),
        "bills": [flow for flow in flows if flow.amount.minor < 0 and (flow.due_on - today).days <= _BILL_DAYS],
        "goals": goal_rows(visit)[:_LISTED],
        "debts": sorted(owing, key=lambda pair: pair[1].amount.minor)[:_LISTED],
        "months": months,
        "tallest_month": max(max(each.spent_minor, each.earned_minor) for each in months),
        "latest": book.entries.live()
        .with_names()
        .select_related("category__parent")
        .order_by("-date", "-pk")[:_LISTED],
    }
    return visit.render("web/home.html", context | _pace(visit, left.budget if left else None))


def _pace(visit: Visit, status: budgets.Status | None) -> dict[str, Any]:
    book, today = visit.book, visit.access.today
    if status and status.budget.period != BudgetPeriod.DAILY:
        period, spent = status.period, budgets.spent_by_day(book, status.budget, status.period)
        chart = charts.pace(period, today, spent, status.limit_minor, [])
        return {"pace": chart, "pace_gap": chart.dot.minor - status.on_pace_minor, "is_paced_by_budget": True}
    last_month = month_of(today.replace(day=1) - DAY)
    spent = trends.by_day(book, Period(last_month.first, today))
    before = [spent[day] for day in charts.days_of(last_month)]
    chart = charts.pace(month_of(today), today, spent, None, before)
    return {"pace": chart, "pace_gap": chart.dot.minor - sum(before[: today.day])}


@page
def welcome(visit: Visit) -> HttpResponse:
    return visit.render("web/welcome.html")
