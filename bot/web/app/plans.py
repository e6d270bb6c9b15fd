"""The pages of what lies ahead: budgets, goals and recurring entries."""

from datetime import date
from typing import NamedTuple

from django.http import HttpResponse

from bot.web.app.shell import Visit, page
from finance.models import EntryType, Goal, Recurring
from finance.planning import budgets, goals, recurring, settling


class BudgetRow(NamedTuple):
    status: budgets.Status

    @property
    def state(self) -> str:
        status = self.status
        if status.remaining_minor < 0:
            return "over"
        return "ahead" if status.spent.amount.minor > status.on_pace_minor else ""


class _RecurringRow(NamedTuple):
    rule: Recurring
    next_date: date | None
    is_near: bool  # near enough to be paid or skipped


def budget_rows(visit: Visit) -> list[BudgetRow]:
    """The overall ones first, and then the fullest."""
    book, today = visit.book, visit.access.today
    statuses = budgets.statuses(book, budgets.in_force(book, today), today)
    statuses.sort(key=lambda status: (bool(status.budget.category_id), -status.share_used))
    return [BudgetRow(status) for status in statuses]


def goal_rows(visit: Visit) -> list[tuple[Goal, goals.Progress]]:
    return [(goal, goals.progress(goal, visit.access.today)) for goal in visit.book.goals.live()]


@page
def budgets_page(visit: Visit) -> HttpResponse:
    return visit.render("web/budgets.html", {"budgets": budget_rows(visit)})


@page
def goals_page(visit: Visit) -> HttpResponse:
    return visit.render("web/goals.html", {"goals": goal_rows(visit)})


@page
def recurring_page(visit: Visit) -> HttpResponse:
    book, today = visit.book, visit.access.today
    rules, rows = recurring.in_force(book), []
    for rule in rules:
        due_on = settling.next_open_date(rule, today)
        rows.append(_RecurringRow(rule, due_on, bool(due_on and due_on <= today + settling.window(rule))))
    context = {
        "rows": sorted(rows, key=lambda row: row.next_date or date.max),
        "going_out": recurring.per_month(book, rules, EntryType.EXPENSE, today),
        "coming_in": recurring.per_month(book, rules, EntryType.INCOME, today),
    }
    return visit.render("web/recurring.html", context)
