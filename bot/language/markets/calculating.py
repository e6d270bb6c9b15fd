"""The two calculators."""

from bot.language.candidates import call
from bot.language.finding.money import decimal_string
from bot.language.markets.request import LINKS, Certainty, Item, Request
from bot.language.markets.roles import Role
from bot.language.types import Call

_LABELS = {
    Role.CAPITAL: "capital",
    Role.ENTRY: "entry_price",
    Role.STOP: "stop_loss_price",
    Role.TARGET: "take_profit_price",
    Role.RISK: "risk_percent",
}


def calculation(request: Request) -> list[Call]:
    usual = (*_LABELS, Role.SIZE, Role.REWARD, Role.NUMBER, Role.PERCENT, Role.IF, Role.EXPLAIN, Role.SECURITY)
    if not (request.numbers and request.has_only(*usual)) or (
        request.securities and request.certainty < Certainty.SHOP
    ):
        return []
    figures = _labelled(request)
    if "stop_loss_price" not in figures and not request.has(Role.SIZE, Role.REWARD):
        return []
    calls = []
    if request.has(Role.SIZE) or figures.keys() >= {"capital", "entry_price"}:
        calls.append(call("calculate_position_size", **figures | {"take_profit_price": None}))
    if request.has(Role.REWARD) or figures.keys() >= {"take_profit_price", "entry_price"}:
        calls.append(call("calculate_risk_reward", **figures | {"capital": None, "risk_percent": None}))
    return calls if len(figures) == len(request.numbers) else []


def _labelled(request: Request) -> dict[str, str | None]:
    figures: dict[str, str | None] = {}
    for number in request.numbers:
        is_percent = request.after(number).has(Role.PERCENT)
        name = "risk_percent" if is_percent else _label(request, number)
        is_percent |= name == "risk_percent" and number.number >= 1
        figures[name] = decimal_string(number.number / 100) if is_percent else number.value
    return figures


def _label(request: Request, number: Item) -> str:
    """It follows an "of", as in "10000 de capital", or else comes before. A number with none is the capital."""
    is_after = request.after(number).has(Role.ABOUT)
    label = request.after(number, Role.ABOUT) if is_after else request.before(number, *LINKS)
    return next((name for role, name in _LABELS.items() if label.has(role)), "capital")
