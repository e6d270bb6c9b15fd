"""Paper orders, and the portfolio."""

from bot.language.candidates import call
from bot.language.markets.looking_up import count
from bot.language.markets.request import LINKS, Certainty, Item, Request
from bot.language.markets.roles import Role
from bot.language.types import Call

_SIDES = (Role.BUY, Role.SELL, Role.STOP_LOSS)
_MOVES = (Role.ABOVE, Role.BELOW)
_OF_AN_ORDER = (
    *(*_SIDES, *_MOVES, Role.SECURITY, Role.SHARES, Role.NUMBER, Role.PAPER, Role.ORDER, Role.CREATE),
    *(Role.MARKET, Role.LIMIT, Role.STOP, Role.IF),
)


def order(request: Request) -> list[Call]:
    if not (request.has(*_SIDES) and len(request.securities) == 1 and request.has_only(*_OF_AN_ORDER)):
        return []
    counted = _quantity(request)
    if not (counted and _is_pretend(request, counted)) or (request.has(Role.BUY) and request.has(Role.SELL)):
        return []
    side = "buy" if request.has(Role.BUY) else "sell"
    prices = _prices(request, [each for each in request.numbers if each is not counted], side)
    # With a buy, a stop loss is a second order, and not this one's trigger.
    if prices is None or (side == "buy" and request.has(Role.STOP_LOSS)):
        return []
    kinds = [
        kind
        for kind, role in (("stop", Role.STOP), ("limit", Role.LIMIT))
        if request.has(role) or f"{kind}_price" in prices
    ]
    quantity = counted.value if counted.has(Role.NUMBER) else "1"
    symbol, order_type = request.securities[0].value, "_".join(kinds) or "market"
    return [call("create_paper_order", symbol=symbol, side=side, quantity=quantity, order_type=order_type, **prices)]


def unread_order(request: Request) -> list[Call]:
    """What is plainly an order, or is said to be pretend, is never left for another rule to record."""
    counted, surest = _quantity(request), max((each.certainty for each in request.securities), default=Certainty.NONE)
    counts_shares = counted is not None and request.after(counted).has(Role.SHARES)
    is_pretend = request.has(Role.PAPER) and (surest is Certainty.SURE or counts_shares)
    lacks_a_quantity = request.has(Role.BUY, Role.SELL) and not (request.has(Role.PAST) or request.numbers)
    is_an_order = surest is Certainty.SURE and (_is_commanded(request, counted) if counted else lacks_a_quantity)
    return [call("unknown", reason="unread_order")] if is_pretend or is_an_order else []


def _quantity(request: Request) -> Item | None:
    """The number just before the security, or before its shares."""
    for item in request.all(Role.NUMBER, Role.ONE):
        is_a_preposition = item.has(Role.AT) and not request.after(item).has(Role.SHARES)
        if request.after(item, Role.ABOUT).has(Role.SECURITY, Role.SHARES) and not (item.is_money or is_a_preposition):
            return item
    return None


def _is_pretend(request: Request, counted: Item) -> bool:
    """Banks and people write a real purchase as "compra 20000 Falabella", so a name alone is not enough."""
    if request.has(Role.PAPER):
        return request.certainty >= (Certainty.SURE if request.has(Role.PAST) else Certainty.SHOP)
    if request.has(Role.ORDER, Role.STOP_LOSS):
        # The "venta" of "orden de venta" tells of no past sale.
        is_told = any(not request.before(each).has(Role.ABOUT) for each in request.all(Role.PAST))
        return request.certainty >= Certainty.NAME and not is_told
    return _is_commanded(request, counted) and request.certainty is Certainty.SURE


def _is_commanded(request: Request, counted: Item) -> bool:
    return request.before(counted, Role.FILLER).has(Role.BUY, Role.SELL) and not request.has(Role.PAST)


def _prices(request: Request, numbers: list[Item], side: str) -> dict[str, str] | None:
    """None if a number is not clearly a limit or a stop."""
    prices: dict[str, str] = {}
    for number in numbers:
        label = request.before(number, *LINKS)
        lacks_its_stop = request.has(Role.STOP) and "stop_price" not in prices
        if label.has(*_MOVES):  # selling on a fall, or buying on a rise, is a stop
            is_a_stop = label.has(Role.BELOW) == (side == "sell")
        elif label.has(Role.STOP, Role.LIMIT):  # in "stop limit 180 179" the stop comes first
            is_a_stop = label.has(Role.STOP) or (lacks_its_stop and request.before(label).has(Role.STOP))
        elif label.has(Role.NUMBER) and prices:
            is_a_stop = False
        elif request.before(number, Role.FILLER, Role.THE).has(Role.AT):
            is_a_stop = lacks_its_stop and len(numbers) == 1
        else:
            return None
        name = "stop_price" if is_a_stop else "limit_price"
        if name in prices or not is_in_its_currency(number, request.securities[0]):
            return None
        prices[name] = number.value
    return prices


def is_in_its_currency(price: Item, security: Item) -> bool:
    return not (price.currency and security.currency) or price.currency == security.currency


def cancel_order(request: Request) -> list[Call]:
    usual = (Role.REMOVE, Role.ORDER, Role.PAPER, Role.PENDING, Role.LIMIT, Role.STOP, Role.BUY, Role.SELL, Role.SHARES)
    if not (request.has(Role.REMOVE) and request.has(Role.ORDER)):
        return []
    return by_id_or_symbol(request, "cancel_paper_order", "order_id", Role.ORDER, usual) or (
        [call("get_pending_orders")] if request.has_only(*usual) else []
    )


def by_id_or_symbol(request: Request, tool: str, field: str, noun: Role, usual: tuple[Role, ...]) -> list[Call]:
    ids = [each for each in request.numbers if request.before(each, Role.FILLER, Role.AND, Role.NUMBER).has(noun)]
    if ids and ids == request.numbers and request.has_only(*usual, Role.NUMBER):
        return [call(tool, **{field: int(each.number)}) for each in ids if each.value.isdecimal()]
    is_named = len(request.securities) == 1 and request.has_only(*usual, Role.SECURITY)
    # An order from Amazon is a purchase, but an alert on it can only be a price's.
    least = Certainty.NAME if noun is Role.ORDER and not request.has(Role.PAPER) else Certainty.SHOP
    return [call(tool, symbol=request.securities[0].value)] if is_named and request.certainty >= least else []


def holdings(request: Request) -> list[Call]:
    if request.has(Role.PORTFOLIO) and request.has_only(Role.PORTFOLIO, Role.PAPER, Role.PRICE, Role.EXPLAIN):
        return [call("get_portfolio")]
    if request.has(Role.ORDER) and request.has_only(
        Role.ORDER, Role.PENDING, Role.PAPER, Role.LIMIT, Role.STOP, Role.EXPLAIN
    ):
        return [call("get_pending_orders")] if request.has(Role.PENDING, Role.PAPER, Role.THE) else []
    usual = (Role.TRADES, Role.PAPER, Role.LATEST, Role.EXPLAIN, Role.SECURITY, Role.SHARES, Role.NUMBER)
    is_counted = all(request.before(each).has(Role.LATEST) for each in request.numbers)
    is_named = not request.securities or request.certainty >= Certainty.SHOP
    if request.has(Role.TRADES) and request.has_only(*usual) and is_counted and is_named:
        symbol = next(iter(request.values(Role.SECURITY)), None)
        return [call("get_trade_history", symbol=symbol, limit=count(request))]
    return []
