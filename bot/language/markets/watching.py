"""Alerts, and the watchlist."""

from bot.language.candidates import call
from bot.language.markets.looking_up import for_each_symbol, needed
from bot.language.markets.request import Certainty, Item, Request
from bot.language.markets.roles import Role
from bot.language.markets.trading import by_id_or_symbol, is_in_its_currency
from bot.language.types import Call

_CONDITIONS = {Role.ABOVE: ">=", Role.BELOW: "<=", Role.REACHES: "=="}
_OF_AN_ALERT = (
    *_CONDITIONS,
    Role.NOTIFY,
    Role.ALERT,
    Role.CREATE,
    Role.IF,
    Role.SECURITY,
    Role.SHARES,
    Role.NUMBER,
    Role.PRICE,
    Role.QUOTE,
)


def new_alert(request: Request) -> list[Call]:
    """One for each price, as in "avísame si AAPL pasa de 200 o baja de 180"."""
    if not (request.has(Role.NOTIFY, Role.ALERT) and request.has_only(*_OF_AN_ALERT)) or len(request.securities) > 1:
        return []
    calls = []
    for price in request.numbers:
        move = request.before(price, Role.FILLER, Role.THE, Role.ABOUT, Role.AT, Role.IN)
        conditions = [condition for role, condition in _CONDITIONS.items() if move.has(role)]
        if not conditions and request.before(price, Role.FILLER, Role.THE).has(Role.AT, Role.IN):
            conditions = ["=="] if request.has(Role.ALERT, Role.IF) else []
        if not (conditions and (symbol := _watched(request, price))):
            return []
        calls.append(
            call(
                "create_alert", symbol=symbol, condition=conditions[0], price=price.value, message=request.note or None
            )
        )
    return calls


def _watched(request: Request, price: Item) -> str | None:
    if not request.securities:
        return request.last_symbol
    [security] = request.securities
    # "avísame si Uber pasa de 50 lucas" is about spending.
    is_spending = price.is_money and request.context.locale.startswith("es") and not price.currency
    if request.certainty < (Certainty.NAME if is_spending else Certainty.SHOP):
        return None
    if security.kind == "crypto" and price.currency:
        return f"{security.value.partition('/')[0]}/{price.currency}"
    return security.value if is_in_its_currency(price, security) else None


def old_alerts(request: Request) -> list[Call]:
    usual = (Role.ALERT, Role.REMOVE, Role.PENDING, Role.SHARES, Role.EXPLAIN)
    if not request.has(Role.ALERT):
        return []
    if request.has(Role.REMOVE) and (calls := by_id_or_symbol(request, "delete_alert", "alert_id", Role.ALERT, usual)):
        return calls
    if request.has_only(*usual):
        return [call("list_alerts")]
    return for_each_symbol(request, "list_alerts", Certainty.SHOP) if request.has_only(*usual, Role.SECURITY) else []


def watchlist(request: Request) -> list[Call]:
    if not request.securities:
        is_asked = request.has(Role.WATCHLIST) and request.has_only(
            Role.WATCHLIST, Role.PRICE, Role.EXPLAIN, Role.SHARES
        )
        is_clear = not all(each.has(Role.VAGUE) for each in request.all(Role.WATCHLIST))  # unlike "mi lista"
        return [call("get_watchlist")] if is_asked and is_clear else []
    for tool, verb, its_own in (
        ("remove_from_watchlist", Role.REMOVE, Role.UNWATCH),
        ("add_to_watchlist", Role.CREATE, Role.WATCH),
    ):
        if not request.has_only(Role.WATCHLIST, Role.SECURITY, Role.SHARES, verb, its_own):
            continue
        if request.has(Role.WATCHLIST) and request.has(verb, its_own):
            return for_each_symbol(request, tool, needed(request, Role.WATCHLIST, Certainty.GUESS))
        verbs = request.all(its_own)
        if verbs and verbs[0].start < request.securities[0].start:  # and not "apple watch"
            return for_each_symbol(request, tool, needed(request, its_own, Certainty.SHOP))
    return []
