"""Placing and cancelling orders. Fetch the symbol's price first: nothing here uses the network."""

from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from accounts.errors import Conflict, Invalid, NotFound, Unavailable
from accounts.models import User
from finance.markets.models import PaperOrder, Position, Symbol, Trade
from finance.markets.paper import accounts, rules, settling
from finance.markets.paper.rules import Terms
from finance.markets.pricing import Pricing
from finance.markets.sources.reading import plain
from finance.money import Money

MOST_PENDING = 50
MOST_POSITIONS = 50


class Estimate(NamedTuple):
    pricing: Pricing
    total_minor: int
    fills_now: bool


def check(user: User, symbol: Symbol, terms: Terms) -> Estimate:
    """Refuse an order that could not be placed now. It writes nothing."""
    pricing, per_dollar = _tradable(symbol)
    price = pricing.quote.price
    total = rules.value_minor(terms.quantity, terms.expected_price(price), per_dollar)
    if accounts.pending(user.pk).count() >= MOST_PENDING:
        message = f"At most {MOST_PENDING} orders may wait. Cancel one first."
        raise Invalid(message, field="symbol", reason="too_many_orders", most=MOST_PENDING)
    if terms.buys:
        _check_purchase(user, symbol, total)
    else:
        _check_sale(user, pricing, terms.quantity)
    fills_now = pricing.can_fill and terms.is_triggered_at(price) and terms.accepts(price)
    return Estimate(pricing, rules.value_minor(terms.quantity, price, per_dollar) if fills_now else total, fills_now)


@transaction.atomic
def place(user: User, symbol: Symbol, terms: Terms) -> tuple[PaperOrder, settling.Settlement]:
    """The order, filled at once if the price allows. And what else that price did to the account, which came first."""
    account = accounts.locked(user.pk)
    earlier = settling.settle(user.pk, symbol)
    pricing, total, _ = check(user, symbol, terms)
    order = account.orders.create(
        symbol=symbol, reserved_minor=total * terms.buys, priced_on=pricing.day, **vars(terms)
    )
    settling.settle(user.pk, symbol)
    order.refresh_from_db()
    return order, earlier


@transaction.atomic
def cancel(user: User, order_id: int) -> PaperOrder:
    theirs = PaperOrder.objects.filter(account__user=user, pk=order_id)
    if not theirs.exists():
        raise NotFound("You have no order with this order_id.", field="order_id", what="order")
    accounts.locked(user.pk)
    order = theirs.get()
    if order.status != PaperOrder.Status.PENDING:
        raise Conflict(f"This order is already {order.status}.", field="order_id", reason=f"order_{order.status}")
    settling.close(order, PaperOrder.Status.CANCELLED)
    return order


def history(user: User, symbol: Symbol | None = None) -> QuerySet[Trade]:
    """Newest first."""
    trades = Trade.objects.filter(order__account__user=user).select_related("order__symbol").order_by("-pk")
    return trades.filter(order__symbol=symbol) if symbol else trades


def is_tradable(symbol: Symbol) -> bool:
    return symbol.kind != Symbol.Kind.INDEX and not symbol.code.startswith((f"{rules.CURRENCY}/", "CLF/"))


def check_tradable(symbol: Symbol) -> None:
    if not is_tradable(symbol):
        message = f"{symbol} cannot be traded: it is an index, the UF, or the account's own currency."
        raise Invalid(message, field="symbol", reason="not_tradable", symbol=symbol.code)


def _tradable(symbol: Symbol) -> tuple[Pricing, Decimal]:
    check_tradable(symbol)
    if not (pricing := Pricing.stored(symbol)):
        raise Unavailable(f"There is no price for {symbol}.", reason="no_market_data")
    if not pricing.per_dollar:
        raise Unavailable(f"No source has the dollar's rate in {symbol.currency}.", reason="no_dollar_rate")
    return pricing, pricing.per_dollar


def _check_purchase(user: User, symbol: Symbol, total: int) -> None:
    if not total:
        raise Invalid("This quantity is worth less than a cent.", field="quantity", reason="under_a_cent")
    if total > (free := accounts.cash_minor(user) - accounts.reserved_minor(user.pk)):
        needed, available = (Money(each, rules.CURRENCY) for each in (total, free))
        raise Invalid(
            f"Insufficient cash: this order needs {needed}, and {available} is available.",
            field="quantity",
            reason="insufficient_cash",
            needed_cash=str(needed.major),
            available_cash=str(available.major),
        )
    held = Position.objects.filter(account__user=user, is_open=True).values_list("symbol", flat=True)
    if len({symbol.pk, *held, *accounts.pending(user.pk).values_list("symbol", flat=True)}) > MOST_POSITIONS:
        message = f"An account holds at most {MOST_POSITIONS} symbols."
        raise Invalid(message, field="symbol", reason="too_many_positions", most=MOST_POSITIONS)


def _check_sale(user: User, pricing: Pricing, quantity: Decimal) -> None:
    symbol, free = pricing.symbol, Decimal(0)
    if position := Position.objects.filter(account__user=user, symbol=symbol).first():
        accounts.split_position(position, pricing)
        free = max(free, position.quantity - accounts.reserved_shares(user.pk, pricing))
    if quantity > free:
        raise Invalid(
            f"Insufficient shares: {plain(free):f} {symbol} can be sold, and there are no short sales.",
            field="quantity",
            reason="insufficient_shares",
            symbol=symbol.code,
            available_shares=f"{plain(free):f}",
        )
