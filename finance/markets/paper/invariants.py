"""What must hold in every paper account. The tests and `tally doctor` run the same list."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from django.db import transaction
from django.db.models import F, Q, Sum

from finance.markets.models import PaperAccount, PaperOrder, Trade
from finance.markets.models.data import LIVE_FOR
from finance.markets.paper import accounts, rules

_ROUNDING = Decimal(1).scaleb(-rules.DECIMALS)


@transaction.atomic
def faults(account: PaperAccount) -> list[str]:
    account = accounts.locked(account.user_id)  # or a fill between two queries would look like a fault
    return [f"{account}: {fault}" for check in _CHECKS for fault in check(account)]


def _cash_follows_from_trades(account: PaperAccount) -> Iterator[str]:
    totals = account.orders.aggregate(
        **{side: Sum("trade__total_minor", filter=Q(side=side), default=0) for side in ("buy", "sell")}
    )
    if account.cash_minor != rules.STARTING_CASH_MINOR - totals["buy"] + totals["sell"]:
        yield "its cash is not what its trades leave"


def _shares_follow_from_trades(account: PaperAccount) -> Iterator[str]:
    for position in account.positions.select_related("symbol"):
        applied = position.symbol.splits.filter(date__lte=position.priced_on)
        splits = [(split.date, split.ratio) for split in applied]
        if position.holding != rules.replay([trade.fill for trade in accounts.trades_of(position)], splits)[0]:
            yield f"its {position.symbol} differs from its trades and splits"
    for trade in Trade.objects.filter(order__account=account).exclude(order__symbol__positions__account=account):
        yield f"trade {trade.pk} has no position"


def _nothing_is_reserved_twice(account: PaperAccount) -> Iterator[str]:
    if accounts.reserved_minor(account.user_id) > account.cash_minor:
        yield "its orders reserve more cash than it has"
    free = dict(account.positions.values_list("symbol", "quantity"))
    for order in accounts.pending(account.user_id).filter(side="sell"):
        free[order.symbol_id] = free.get(order.symbol_id, 0) - order.quantity + _ROUNDING
        if free[order.symbol_id] < 0:
            yield f"order {order.pk} sells shares that it does not have"


def _each_fill_has_its_trade(account: PaperAccount) -> Iterator[str]:
    is_filled = Q(status=PaperOrder.Status.FILLED)
    for order in account.orders.filter(is_filled & Q(trade=None) | ~is_filled & Q(trade__isnull=False)):
        yield f"order {order.pk} is {order.status}, and its trade says otherwise"
    for order in account.orders.filter(trade__executed_at__gt=F("trade__quoted_at") + LIVE_FOR * 1.1):
        yield f"order {order.pk} filled at an old price"


_CHECKS: tuple[Callable[[PaperAccount], Iterator[str]], ...] = (
    _cash_follows_from_trades,
    _shares_follow_from_trades,
    _nothing_is_reserved_twice,
    _each_fill_has_its_trade,
)
