"""Random orders, quotes, splits and fills, alone and from several threads, make no cash or share and lose none."""

import random
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal

import pytest
from django.db import connection

from accounts.errors import Conflict, Invalid
from bot.models import OutboundMessage
from bot.pipeline.markets import prices
from finance.markets import alerts, symbols
from finance.markets.models import PaperOrder, Split, Trade
from finance.markets.paper import accounts, orders, portfolio, settling
from finance.markets.paper.rules import Terms
from tests.factories import UserFactory
from tests.finance.markets.trading import a_minute_passes, faults, store_quote
from tests.finance.markets.trading import orders as places

CODES = ("AAPL", "BTC/USD")


def seeds(quick, further):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(quick, further))]


def a_price(chance):
    return Decimal(chance.randint(80_000, 120_000)).scaleb(-3)


def a_step(chance, user):
    symbol, dice = symbols.known(chance.choice(CODES)), chance.random()
    with suppress(Invalid, Conflict):
        if dice < 0.5:
            side = chance.choice(["buy", "sell"])
            quantity = Decimal(chance.randint(1, 3_000_000 if side == "buy" else 1_500_000)).scaleb(-4)
            limit, stop = (a_price(chance) if chance.random() < 0.35 else None for _ in range(2))
            orders.place(user, symbol, Terms.of(side, None, quantity, limit, stop))
        elif dice < 0.6 and (waiting := list(accounts.pending(user.pk))):
            orders.cancel(user, chance.choice(waiting).pk)
        else:
            store_quote(symbol.code, a_price(chance), minutes_old=chance.choice([0, 0, 14, 16]))
            settling.settle(user.pk, symbol)


def assert_conserved(user):
    """By sums that share no code with the account's own."""
    cash, shares, splits = Decimal(100_000), Counter(), list(Split.objects.all())
    for trade in Trade.objects.filter(order__account__user=user).select_related("order__symbol").order_by("pk"):
        order, sign = trade.order, 1 if trade.order.side == "buy" else -1
        ratios = [
            Decimal(each.new_shares) / each.old_shares
            for each in splits
            if each.symbol == order.symbol and each.date > trade.priced_on
        ]
        cash -= sign * (trade.quantity * trade.price).quantize(Decimal("0.01"), ROUND_HALF_UP)
        shares[order.symbol.code] += sign * trade.quantity * (ratios[0] if ratios else 1)
        assert cash >= 0
        assert shares[order.symbol.code] >= 0
        assert trade.quantity == order.quantity
        assert not order.limit_price or sign * (order.limit_price - trade.price) >= 0
        assert (trade.executed_at - trade.quoted_at).total_seconds() < 15.5 * 60
    found = portfolio.of(user)
    assert found.cash_minor == cash * 100
    assert {each.position.symbol.code: each.position.quantity for each in found.positions} == +shares
    assert found.cash_minor + sum(each.position.cost_minor for each in found.positions) - found.realized_minor == 10**7
    assert 0 <= found.reserved_minor <= found.cash_minor
    assert faults() == []


def at_once(work, count=4):
    ready = threading.Barrier(count)

    def run(number):
        try:
            ready.wait()
            return work(number)
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(run, range(count)))


@pytest.mark.parametrize("seed", seeds(0, 20))
def test_alone_and_across_a_split(market, clock, seed):
    chance, user = random.Random(seed), UserFactory()
    for code in CODES:
        store_quote(code, 100)
    for step in range(50):
        if step == 25:
            clock.shift(86_400)
            market.store_split("AAPL", chance.choice([2, "0.5", "1.5"]))
            store_quote("AAPL", a_price(chance))
        a_step(chance, user)
    assert Trade.objects.count() > 1
    assert_conserved(user)


@pytest.mark.parametrize("seed", seeds(1, 10))
def test_from_several_threads(transactional_db, seed):
    user = UserFactory()
    for code in CODES:
        store_quote(code, 100)

    def trade(number):
        chance = random.Random(f"{seed} {number}")
        for _ in range(12):
            a_step(chance, user)

    at_once(trade)
    assert Trade.objects.count() > 1
    assert_conserved(user)


def test_racing_orders_and_checkers_spend_fill_and_tell_once(transactional_db):
    user, apple = UserFactory(), store_quote("AAPL", 200)
    alerts.create(user, apple, "<=", Decimal(190))

    def spend_most(_):
        with suppress(Invalid):
            orders.place(user, apple, Terms.of("buy", None, Decimal(400), Decimal(190), None))

    at_once(spend_most)
    store_quote("AAPL", 189)
    at_once(lambda _: prices.check_prices())

    assert [order.status for order in PaperOrder.objects.all()] == ["filled"]
    assert OutboundMessage.objects.count() == 2
    assert_conserved(user)


def test_a_cached_portfolio_sees_a_background_fill_at_once(transactional_db, maya, market):
    market.price("AAPL", 200)
    places(maya, "buy", 10, limit_price=190)
    assert [maya.post("/api/tools/get_portfolio").json()["meta"]["cached"] for _ in range(2)] == [False, True]
    market.price("AAPL", 190)
    a_minute_passes()
    assert maya.calls("get_portfolio")["cash"] == "98100.00"
