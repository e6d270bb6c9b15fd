"""Paper trading. The account is the user's own, in dollars, and no real money is ever traded."""

from functools import partial
from typing import Annotated, Literal

from django.core.cache import cache
from pydantic import Field

from accounts.errors import Conflict, Invalid
from accounts.plans import Plan
from bot.tools.markets.arguments import ANY_CASE, Price, Quantity, sole_id, stored_symbol
from bot.tools.markets.common import SymbolText
from bot.tools.registry import Data, ToolContext, tool
from bot.tools.traits import Limits
from finance.fields import Arguments, RowId
from finance.markets import pricing, shapes, symbols
from finance.markets.models import Symbol
from finance.markets.paper import accounts, orders, portfolio
from finance.markets.paper.rules import CURRENCY, Terms
from finance.markets.pricing import Pricing

_OFFER_SECONDS = 600  # as long as a yes is waited for

_pro = partial(tool, category="markets", plan=Plan.PRO)


class NewOrder(Arguments):
    symbol: SymbolText
    side: Annotated[Literal["buy", "sell"], ANY_CASE]
    quantity: Annotated[Quantity, Field(description="Shares or coins. May be a fraction.")]
    order_type: Annotated[Literal["market", "limit", "stop", "stop_limit"] | None, ANY_CASE] = None
    limit_price: Price | None = None
    stop_price: Price | None = None

    @property
    def terms(self) -> Terms:
        return Terms.of(self.side, self.order_type, self.quantity, self.limit_price, self.stop_price)


def _fetch(context: ToolContext, given: NewOrder) -> Symbol:
    symbol = symbols.resolve(given.symbol, home=CURRENCY)
    orders.check_tradable(symbol)
    pricing.fetch(symbol)
    return symbol


def _preview(context: ToolContext, given: NewOrder) -> Data:
    terms, symbol = given.terms, _fetch(context, given)
    estimate = orders.check(context.user, symbol, terms)
    cache.set(_offer_key(context, symbol), estimate.pricing.day, _OFFER_SECONDS)
    return {
        **shapes.terms_data(symbol, terms),
        "quote": shapes.quote_data(context.user, estimate.pricing.quote),
        "estimated_total": shapes.dollars(estimate.total_minor),
        "fills_now": estimate.fills_now,
        "is_quoted_late": symbol.is_quoted_late and not estimate.pricing.quote.is_live,
    }


def _fetch_again(context: ToolContext, given: NewOrder) -> None:
    """The quantity and prices that were agreed to would mean something else in the new shares."""
    symbol = _fetch(context, given)
    offered_on, priced = cache.get(_offer_key(context, symbol)), Pricing.stored(symbol)
    if offered_on and priced and priced.ratio_since(offered_on) != 1:
        message = f"{symbol} has split its shares since this order was offered. Ask again."
        raise Conflict(message, field="symbol", reason="split_since_offer", symbol=symbol.code)


def _offer_key(context: ToolContext, symbol: Symbol) -> str:
    return f"order-offered:{context.user.pk}:{symbol.pk}"


@_pro(limits=Limits(10), writes=True, needs_confirmation=True, preview=_preview, beforehand=_fetch_again, is_slow=True)
def create_paper_order(context: ToolContext, given: NewOrder) -> Data:
    """Buy or sell with pretend money. Never a real trade, and no expense. Prices are in the symbol's currency."""
    user, symbol = context.user, stored_symbol(context, given.symbol, home=CURRENCY)
    order, earlier = orders.place(user, symbol, given.terms)
    priced = Pricing.stored(symbol)
    return {
        **shapes.order_data(user, order),
        "quote": shapes.quote_data(user, priced.quote if priced else None),
        "waits_for": None if order.closed_at else "price" if priced and priced.can_fill else "fresh_quote",
        "available_cash": shapes.dollars(accounts.cash_minor(user) - accounts.reserved_minor(user.pk)),
        "earlier_orders": [shapes.order_data(user, each) for each in earlier.closed],
    }


@_pro(limits=Limits(20), writes=True)
def cancel_paper_order(context: ToolContext, order_id: RowId | None = None, symbol: SymbolText | None = None) -> Data:
    """Cancel a waiting paper order, by its order_id, or by its symbol if it is the only one."""
    if not order_id and symbol:
        theirs = accounts.pending(context.user.pk).filter(symbol=stored_symbol(context, symbol, home=CURRENCY))
        order_id = sole_id([order.pk for order in theirs], "order")
    if not order_id:
        raise Invalid("Give the order_id. get_pending_orders lists them.", field="order_id", reason="no_order_id")
    order = orders.cancel(context.user, order_id)
    return {"cancelled": True, **shapes.order_data(context.user, order)}


@_pro(limits=Limits(30))
def get_pending_orders(context: ToolContext) -> Data:
    """The paper orders that are waiting, oldest first."""
    waiting = [shapes.order_data(context.user, order) for order in accounts.pending(context.user.pk)]
    return {"count": len(waiting), "orders": waiting}


@_pro(limits=Limits(30), cache_seconds=10, is_slow=True)
def get_portfolio(context: ToolContext) -> Data:
    """The paper account: its cash, its positions, and their gain or loss. Totals are in USD."""
    held = portfolio.positions_of(context.user).filter(is_open=True)
    pricing.refresh([position.symbol for position in held], holdings=True)
    return shapes.portfolio_data(context.user, portfolio.of(context.user))


@_pro(limits=Limits(20))
def get_trade_history(
    context: ToolContext, limit: Annotated[int, Field(ge=1, le=500)] = 20, symbol: SymbolText | None = None
) -> Data:
    """The paper trades that filled, newest first."""
    only = symbols.known(symbol, home=CURRENCY) if symbol else None
    found = [] if symbol and not only else list(orders.history(context.user, only)[:limit])
    return {"count": len(found), "trades": [shapes.trade_data(context.user, trade) for trade in found]}
