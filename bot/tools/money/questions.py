"""Tools that answer questions about entries."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from bot.tools.money.common import month_spending, quotes_others, reads
from bot.tools.registry import Data, ToolContext
from finance import queries, totals
from finance.api.shapes import BudgetShape, entry_data, total_data
from finance.fields import Month
from finance.inputs import EntryFilter
from finance.models import CategoryType, EntryType
from finance.periods import Period, month_of
from finance.planning import budgets

_MOST_GROUPS = 50


class Measured(EntryFilter):
    measure: queries.Measure = "spending"


class Grouped(Measured):
    group_by: queries.Grouping | None = None


class Listing(EntryFilter):
    order: Literal["newest", "largest"] = "newest"
    limit: Annotated[int | None, Field(ge=1, le=50, description="Default: 10, or 1 for the largest.")] = None


@reads()
def ask_balance(context: ToolContext) -> Data:
    """This month's spending, as one sum or by account as the user prefers, and the budgets in force."""
    book, today = context.book, context.today
    data = month_spending(context, today)
    if not context.user.unified_balance:
        by_account = queries.grouped(book, totals.in_period(book, month_of(today)), "spending", "account")
        data["accounts"] = [{"account": name, **total_data(total)} for name, total in by_account]
    return data | {"budgets": list(map(BudgetShape.of, budgets.statuses(book, budgets.in_force(book, today), today)))}


@reads(reads_outside=quotes_others)
def get_totals(context: ToolContext, given: Grouped) -> Data:
    """What was spent or earned, by period, category, account, merchant, tag or author. Default: this month."""
    found = queries.scope(context, given, default="month")
    data = _described(found) | {
        "measure": given.measure,
        **total_data(queries.total(context.book, found.selected, given.measure)),
    }
    if given.group_by:
        groups = queries.grouped(context.book, found.selected, given.measure, given.group_by)
        data["group_by"] = given.group_by
        data["groups"] = [{"name": name, **total_data(total)} for name, total in groups[:_MOST_GROUPS]]
    return data


@reads(reads_outside=quotes_others)
def list_transactions(context: ToolContext, given: Listing) -> Data:
    """The newest entries, or the largest expenses (by default, this month's)."""
    is_largest = given.order == "largest"
    found = queries.scope(context, given, default="month" if is_largest else "all")
    entries = found.selected.with_names().order_by("-date", "-pk")
    if is_largest:
        entries = entries.filter(type=given.type or EntryType.EXPENSE, value_minor__isnull=False).order_by(
            "-value_minor", "-pk"
        )
    limit = given.limit or (1 if is_largest else 10)
    rows = list(entries[: limit + 1])
    listed = {"order": given.order, "transactions": list(map(entry_data, rows[:limit])), "has_more": len(rows) > limit}
    return _described(found) | listed


@reads()
def compare_periods(context: ToolContext, given: Measured) -> Data:
    """A period against the one before it. Default: this month against the last."""
    book, today = context.book, context.today
    # Said outright, since a tag's total would otherwise span months, and have no period before it.
    found = queries.scope(context, given if given.has_dates else given.model_copy(update={"period": "month"}))
    before = queries.period_before(book, found)

    def side(period: Period | None) -> Data:
        return _dates(period, found.unit) | total_data(queries.total(book, found.within(period), given.measure))

    current, previous = side(found.period), side(before)
    data = {"measure": given.measure, "filters": found.labels, "current": current, "previous": previous}
    data["difference_minor"] = current["total_minor"] - previous["total_minor"]
    if found.period and found.period.first <= today < found.period.last:  # a fair match for a period still running
        data["previous_to_date"] = side(
            Period(before.first, min(before.first + (today - found.period.first), before.last))
        )
    return data


@reads()
def get_month_summary(context: ToolContext, month: Month) -> Data:
    """A calendar month's income and spending, and how its variable spending stands against the cap."""
    book = context.book
    entries = totals.in_period(book, month_of(month))
    earned, spent = totals.income(book, entries), totals.spending(book, entries)
    variable = totals.spending(book, entries.filter(category_type=CategoryType.VARIABLE)).amount.minor
    caps = budgets.statuses(book, [each for each in budgets.in_force(book, month) if each.is_cap], month)
    return {
        "month": f"{month:%Y-%m}",
        "currency": book.currency,
        "income_total_minor": earned.amount.minor,
        "expense_total_minor": spent.amount.minor,
        "variable_cap_minor": caps[0].limit_minor if caps else None,
        "variable_spend_minor": caps[0].spent.amount.minor if caps else variable,
        "variable_remaining_minor": caps[0].remaining_minor if caps else None,
        "income_unconverted": total_data(earned)["unconverted"],
        "expense_unconverted": total_data(spent)["unconverted"],
    }


@reads()
def get_category_summary(context: ToolContext, month: Month) -> Data:
    """A calendar month's spending in each category that has any, largest first."""
    book = context.book
    spent = totals.spending_by(book, totals.in_period(book, month_of(month)), "category__name", "category_type")
    rows = [
        {
            "category": name,
            "category_type": type,
            "expense_total_minor": total.amount.minor,
            "unconverted": total_data(total)["unconverted"],
        }
        for (name, type), total in sorted(spent.items(), key=lambda item: (-item[1].amount.minor, item[0]))
        if total.amount.minor or total.unconverted
    ]
    return {"month": f"{month:%Y-%m}", "currency": book.currency, "categories": rows}


def _described(found: queries.Scope) -> Data:
    return _dates(found.period, found.unit) | {"filters": found.labels}


def _dates(period: Period | None, unit: str) -> Data:
    ends: tuple[date | None, date | None] = (period.first, period.last) if period else (None, None)
    return {"unit": unit, "date_from": ends[0], "date_to": ends[1]}
