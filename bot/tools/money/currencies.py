from typing import Any

from accounts.errors import NotFound
from bot.tools.money.common import reads, writes
from bot.tools.registry import Data, ToolContext
from finance.api.shapes import MoneyShape
from finance.currencies import fetching, rates, switching, valuation
from finance.fields import Amount, Currency, Day
from finance.inputs import NewCurrency, StatedRate
from finance.money import currency_code, entry_amount


def _fetch_pair(context: ToolContext, given: Any) -> None:
    quote = currency_code(getattr(given, "to_currency", None) or context.book.currency, field="to_currency")
    fetching.ensure(currency_code(given.currency), quote, getattr(given, "date_iso", None) or context.today)


@writes()
def set_exchange_rate(context: ToolContext, given: StatedRate) -> Data:
    """State the user's own rate for a currency. It serves that day, and any day that has no daily rate."""
    row = valuation.state_rate(context, given)
    return {"currency": row.base, "quote": row.quote, "rate": row.rate, "date_iso": row.date}


@reads(beforehand=_fetch_pair)
def convert_currency(
    context: ToolContext,
    amount: Amount,
    currency: Currency,
    to_currency: Currency | None = None,
    date_iso: Day | None = None,
) -> Data:
    """What an amount is worth in another currency (default: the book's), at a day's rate."""
    money = entry_amount(amount, currency_code(currency))
    quote = currency_code(to_currency or context.book.currency, field="to_currency")
    if not (found := rates.rate_on(context.book, money.currency, quote, date_iso or context.today)):
        raise NotFound("No rate is known. State one with set_exchange_rate.", field="currency", what="rate")
    sides = {"from": money, "to": money.converted(found.rate, quote)}
    data: Data = {name: MoneyShape(amount_minor=each.minor, currency=each.currency) for name, each in sides.items()}
    return data | {"rate": f"{found.rate:.12g}", "rate_date": found.date, "is_own_rate": found.is_own}


@writes(undoable=False, needs_confirmation=True, beforehand=_fetch_pair)
def set_book_currency(context: ToolContext, given: NewCurrency) -> Data:
    """Change the book's main currency, converting its balances, budgets and goals. It cannot be undone."""
    previous = context.book.currency
    rate = switching.switch(context, given)
    return {"currency": context.book.currency, "quote": previous, "rate": f"{rate:.12g}"}
