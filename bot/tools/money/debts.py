from bot.tools.money.common import question, reads, stored, typed_amount, writes, writes_entries
from bot.tools.registry import Data, ToolContext
from finance import balances
from finance.api.shapes import DebtShape, MoneyShape
from finance.fields import Minor, Name
from finance.inputs import Debt, DebtPayment
from finance.money import plan_amount
from finance.planning import debts, payoff


@writes()
def add_or_update_debt(context: ToolContext, debt: Debt) -> Data:
    """Declare a debt, or change its balance or terms. The name identifies it. Makes no entry."""
    account = debts.declare(context, debt)
    return {"debt_id": account.pk, "stored": DebtShape.of(context.book, account)}


@reads()
def get_debts(context: ToolContext, name: Name | None = None) -> Data:
    """What is owed on each card and loan and to each person, and in all."""
    book = context.book
    if name:
        named = debts.require(book, name)
        owed = {named: balances.balance(book, named)}
    else:
        owed = debts.owed(book)
    total = balances.worth(book, owed.values()).liabilities
    rows = [DebtShape.of(book, account) for account in owed]
    return {"debts": rows, "total_minor": -total.amount.minor, "unconverted": MoneyShape.apart(total, -1)}


@writes_entries()
def pay_debt(context: ToolContext, given: DebtPayment) -> Data:
    """Record a payment to a card, a loan or a person. It counts as spending only if the purchases did not."""
    if not (amount := typed_amount(context, given)):
        return question("amount")
    entry = debts.pay(context, given, amount)
    return stored(context, entry) | {"debt": entry.to_account and DebtShape.of(context.book, entry.to_account)}


@reads()
def plan_debt_payoff(context: ToolContext, strategy: payoff.Strategy = "highest_rate", extra_minor: Minor = 0) -> Data:
    """When each debt ends and its total interest, paying every minimum and `extra_minor` more each month."""
    plan_amount(extra_minor, context.book.currency, field="extra_minor", zero=True)
    plan = debts.plan_payoff(context, debts.owed(context.book), strategy, extra_minor)
    rows = [_ending_data(ending) for ending in plan.endings]
    all_end = bool(rows) and all(row["months"] for row in rows)
    return {
        "strategy": strategy,
        "monthly_minor": plan.monthly_minor,
        "debts": rows,
        "without_terms": [account.name for account in plan.without_terms],
        "months": max(row["months"] for row in rows) if all_end else None,
        "end_date": max(row["end_date"] for row in rows) if all_end else None,
        "total_interest_minor": sum(row["interest_minor"] for row in rows) if all_end else None,
    }


def _ending_data(ending: debts.Ending) -> Data:
    course = ending.course
    return {
        "name": course.debt.name,
        "balance_minor": course.debt.balance_minor,
        "months": course.months,
        "first_payment_minor": course.payments[0],
        "interest_minor": ending.interest_minor if ending.ends_on else None,
        "end_date": ending.ends_on,
    }
