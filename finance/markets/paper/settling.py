"""Applies a symbol's stored price to one account: first its splits, then its waiting orders, oldest first."""

from dataclasses import dataclass, field
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from finance.markets.models import PaperAccount, PaperOrder, Position, Symbol, Trade
from finance.markets.paper import accounts, rules
from finance.markets.pricing import Pricing


@dataclass
class Settlement:
    """What the account's owner has to be told."""

    split_position: Position | None = None
    split_orders: list[PaperOrder] = field(default_factory=list)
    closed: list[PaperOrder] = field(default_factory=list)  # filled or rejected

    def __bool__(self) -> bool:
        return bool(self.split_position or self.split_orders or self.closed)


@transaction.atomic
def settle(user_id: int, symbol: Symbol) -> Settlement:
    """Safe to repeat, and to run twice at once: the price and the orders are read under the account's lock."""
    account, done = accounts.locked(user_id), Settlement()
    if not (pricing := Pricing.stored(symbol)):
        return done
    position = account.positions.filter(symbol=symbol).first()
    if position and (trades := accounts.split_position(position, pricing)):
        position.save()
        Trade.objects.bulk_update(trades, ["realized_minor"], batch_size=500)
        done.split_position = position if position.is_open else None
    for order in accounts.pending(user_id).filter(symbol=symbol):
        if accounts.split_order(order, pricing):
            order.save()
            done.split_orders.append(order)
        if _is_due(order, pricing) and not (position and pricing.day < position.priced_on):
            _fill(account, order, pricing)
            done.closed.append(order)
    return done


def close(order: PaperOrder, status: PaperOrder.Status) -> None:
    order.status, order.reserved_minor, order.closed_at = status, 0, timezone.now()
    order.save()


def _is_due(order: PaperOrder, pricing: Pricing) -> bool:
    """A stop that has been reached stays so, even if the price goes back before the limit is met."""
    if not pricing.can_fill or pricing.day < order.priced_on:
        return False
    if order.stop_price and not order.is_triggered:
        if not order.terms.is_triggered_at(pricing.quote.price):
            return False
        order.is_triggered = True
        order.save(update_fields=["is_triggered"])
    return order.terms.accepts(pricing.quote.price)


def _fill(account: PaperAccount, order: PaperOrder, pricing: Pricing) -> None:
    quote, buys, per_dollar = pricing.quote, order.terms.buys, pricing.per_dollar or Decimal(1)
    position = account.positions.filter(symbol=order.symbol).first() or Position(
        account=account, symbol=order.symbol, quantity=Decimal(0), average_price=Decimal(0), priced_on=pricing.day
    )
    quantity = order.quantity if buys else min(order.quantity, position.quantity)  # a split may have rounded it down
    total = rules.value_minor(quantity, quote.price, per_dollar)
    # A price can jump past what was reserved. The order may then use free cash, but never another's.
    free = account.cash_minor - accounts.reserved_minor(account.user_id) + order.reserved_minor
    if not quantity or (buys and total > free):
        close(order, PaperOrder.Status.REJECTED)
        return
    trade = Trade(order=order, quantity=quantity, price=quote.price, per_dollar=per_dollar, total_minor=total)
    trade.source, trade.quoted_at, trade.priced_on = quote.source, quote.as_of, pricing.day
    realized_before, position.holding = position.realized_minor, position.holding.after(trade.fill)
    trade.realized_minor = position.realized_minor - realized_before
    account.cash_minor += -total if buys else total
    for row in (trade, position, account):
        row.save()
    close(order, PaperOrder.Status.FILLED)
