from bot.tools.money.common import question, reads, stored, typed_amount, writes, writes_entries
from bot.tools.registry import Data, ToolContext
from finance import balances, totals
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
    owed = {(one := debts.require(book, name)): balances.balance(book, one)} if name else debts.owed(book)
    total = totals.add_up(book, owed.values())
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
    terms = debts.terms(context.book, context.today)
    rows: list[Data] = []
    for course in payoff.plan(list(terms), strategy, extra_minor):
        ends_on = debts.end_date(terms[course.debt], course, context.today)
        row = {"name": course.debt.name, "balance_minor": course.debt.balance_minor, "months": course.months}
        paid = {"first_payment_minor": course.payments[0], "interest_minor": course.months and sum(course.interest)}
        rows.append(row | paid | {"end_date": ends_on})
    data = {
        "strategy": strategy,
        "monthly_minor": extra_minor + sum(each.minimum_minor for each in terms),
        "debts": rows,
    }
    ending = [row for row in rows if row["months"]]
    if not rows or len(ending) < len(rows):
        return data | dict.fromkeys(["months", "end_date", "total_interest_minor"])
    return data | {
        "months": max(row["months"] for row in ending),
        "end_date": max(row["end_date"] for row in ending),
        "total_interest_minor": sum(row["interest_minor"] for row in ending),
    }
