"""Orders, trades, positions and alerts as data. Every figure is a decimal string in major units, or null."""

from datetime import datetime
from decimal import MAX_PREC, Decimal, localcontext
from typing import Any

from accounts.models import User
from finance.markets.models import Alert, PaperOrder, Position, Quote, Symbol, Trade
from finance.markets.paper.portfolio import Portfolio, Valued
from finance.markets.paper.rules import CURRENCY, Terms
from finance.money import Money

Data = dict[str, Any]

_PLACES = 12  # a split or an average can leave endless ones


def figure(value: Decimal | None) -> str | None:
    with localcontext(prec=MAX_PREC):
        return None if value is None else f"{round(value, _PLACES).normalize():f}"


def dollars(minor: int | None) -> str | None:
    return None if minor is None else str(Money(minor, CURRENCY).major)


def timestamp(user: User, moment: datetime) -> str:
    return user.local_time(moment).isoformat(timespec="seconds")


def quote_data(user: User, quote: Quote | None) -> Data:
    if not quote:
        return {"price": None, "as_of": None, "source": None, "is_stale": True}
    origin = {"as_of": timestamp(user, quote.as_of), "source": quote.source, "is_stale": quote.is_stale}
    return {"price": figure(quote.price), **origin}


def watched_data(user: User, symbol: Symbol, quote: Quote | None) -> Data:
    changes = {name: figure(getattr(quote, name, None)) for name in ("change_24h", "change_percent")}
    return {**_listing(symbol), **quote_data(user, quote), **changes}


def terms_data(symbol: Symbol, terms: Terms) -> Data:
    figures = {name: figure(getattr(terms, name)) for name in ("quantity", "limit_price", "stop_price")}
    return {**_listing(symbol), "side": terms.side, "order_type": terms.order_type, **figures}


def order_data(user: User, order: PaperOrder) -> Data:
    trade = order.trade if order.status == PaperOrder.Status.FILLED else None
    return {
        "order_id": order.pk,
        "id": order.pk,
        **terms_data(order.symbol, order.terms),
        "status": str(order.status),
        "is_triggered": order.is_triggered,
        "reserved_cash": dollars(order.reserved_minor),
        "filled_price": trade and figure(trade.price),
        "trade": trade and trade_data(user, trade),
        "created_at": timestamp(user, order.created_at),
    }


def trade_data(user: User, trade: Trade) -> Data:
    order = trade.order
    return {
        "trade_id": trade.pk,
        "order_id": order.pk,
        **_listing(order.symbol),
        "side": order.side,
        "order_type": order.order_type,
        "quantity": figure(trade.quantity),
        "price": figure(trade.price),
        "per_dollar": figure(trade.per_dollar),
        "total": dollars(trade.total_minor),
        "realized_gain": None if order.terms.buys else dollars(trade.realized_minor),
        "source": trade.source,
        "as_of": timestamp(user, trade.quoted_at),
        "executed_at": timestamp(user, trade.executed_at),
    }


def holding_data(position: Position) -> Data:
    figures = {"quantity": figure(position.quantity), "average_price": figure(position.average_price)}
    return {**_listing(position.symbol), **figures, "cost": dollars(position.cost_minor)}


def portfolio_data(user: User, portfolio: Portfolio) -> Data:
    return {
        "currency": CURRENCY,
        "cash": dollars(portfolio.cash_minor),
        "reserved_cash": dollars(portfolio.reserved_minor),
        "available_cash": dollars(portfolio.cash_minor - portfolio.reserved_minor),
        "total_value": dollars(portfolio.total_minor),
        "realized_gain": dollars(portfolio.realized_minor),
        "unrealized_gain": dollars(portfolio.gain_minor),
        "positions": [_position_data(user, each) for each in portfolio.positions],
    }


def alert_data(user: User, alert: Alert) -> Data:
    return {
        "alert_id": alert.pk,
        "id": alert.pk,
        **_listing(alert.symbol),
        "condition": alert.condition,
        "price": figure(alert.price),
        "message": alert.message,
        "status": "triggered" if alert.triggered_at else "active",
        "triggered_price": figure(alert.triggered_price),
        "triggered_at": alert.triggered_at and timestamp(user, alert.triggered_at),
        "created_at": timestamp(user, alert.created_at),
    }


def _position_data(user: User, valued: Valued) -> Data:
    pricing, gain, cost = valued.pricing, valued.gain_minor, valued.position.cost_minor
    return {
        **holding_data(valued.position),
        **quote_data(user, pricing.quote if pricing else None),
        "rate": quote_data(user, pricing.rate) if pricing and pricing.rate else None,
        "reserved_quantity": figure(valued.reserved),
        "market_value": dollars(valued.value_minor),
        "unrealized_gain": dollars(gain),
        "unrealized_percent": None if gain is None or not cost else str(round(Decimal(100 * gain) / cost, 2)),
    }


def _listing(symbol: Symbol) -> Data:
    """With no name, which a stranger may have written."""
    return {"symbol": symbol.code, "currency": symbol.currency}
