from accounts.errors import NotFound
from bot.tools.money.common import reads, writes
from bot.tools.registry import Data, ToolContext
from finance import accounts, balances, journal, names
from finance.api.shapes import DebtShape, InstalmentPlanShape
from finance.fields import Day, Month, Name
from finance.inputs import NewInstalmentPlan
from finance.models import AccountKind
from finance.periods import month_of, on_day
from finance.planning import cards, instalments

_BILLS_AHEAD = 13


@reads()
def get_card_bill(context: ToolContext, account: Name | None = None, due_on: Day | None = None) -> Data:
    """Each card's coming bill, or the one due in the month of `due_on`, and all that the card is owed."""
    book = context.book
    found = (
        [accounts.require(book, account, AccountKind.CARD)]
        if account
        else book.accounts.live().filter(kind=AccountKind.CARD)
    )
    if not found:
        raise NotFound("This book has no card.", field="account", what="account")
    schedule, rows = instalments.schedule(book), []
    for card in found:
        balance = balances.balance(book, card)
        bills = cards.bills(card, balance, schedule, context.today, _BILLS_AHEAD) if cards.has_bills(card) else []
        wanted = [bill for bill in bills if (bill.due_on in month_of(due_on) if due_on else bill.amount_minor)]
        bill = next(iter(wanted or bills), None)
        rows.append({"card": DebtShape.of(book, card), "bill": bill and vars(bill)})
    return {"cards": rows}


@reads()
def get_instalments(context: ToolContext, month: Month | None = None, description: Name | None = None) -> Data:
    """What falls due in instalments in a month (default: the next), and what is left of each plan."""
    month = month or on_day(context.today, 1, 1)
    schedule = instalments.schedule(context.book)
    if description:
        wanted = set(names.words(description).split())
        schedule = [
            each for each in schedule if wanted <= set(names.words(f"{each.description} {each.account}").split())
        ]
    plans = instalments.under_way(schedule, context.today)
    return {
        "month": f"{month:%Y-%m}",
        "month_total_minor": sum(each.amount_minor for each in schedule if each.due_on in month_of(month)),
        "remaining_minor": sum(plan.remaining_minor for plan in plans),
        "plans": list(map(_plan_data, plans)),
    }


@writes()
def add_instalment_plan(context: ToolContext, given: NewInstalmentPlan) -> Data:
    """Add the rest of an instalment plan that is already under way. Makes no entry."""
    return {"plan": InstalmentPlanShape.of(instalments.add_plan(context, given))}


@writes()
def remove_instalment_plan(context: ToolContext, description: Name) -> Data:
    """Remove a plan that was added as already under way."""
    journal.remove(context, plan := instalments.require_plan(context.book, description))
    return {"name": plan.name}


def _plan_data(plan: instalments.UnderWay) -> Data:
    return {
        "description": plan.next.description,
        "account": plan.next.account.name,
        "next_due": plan.next.due_on,
        "amount_minor": plan.next.amount_minor,
        "remaining": plan.remaining,
        "remaining_minor": plan.remaining_minor,
    }
