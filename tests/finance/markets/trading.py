"""What the tests of trading and alerts share."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from accounts.plans import Plan
from bot.models import OutboundMessage
from bot.pipeline import tasks
from finance.markets import symbols
from finance.markets.models import PaperAccount, Quote
from finance.markets.paper import invariants


def orders(person, side, quantity, symbol="AAPL", **terms):
    """Confirmed, through REST."""
    answer = person.confirms("create_paper_order", symbol=symbol, side=side, quantity=quantity, **terms)
    assert answer["ok"], answer
    return answer["data"]


def holds(person):
    data = person.calls("get_portfolio")
    return data["cash"], {each["symbol"]: (each["quantity"], each["average_price"]) for each in data["positions"]}


def a_minute_passes(task=tasks.check_prices):
    """Gives what was then said on the web."""
    said = OutboundMessage.objects.filter(conversation__pk__startswith="web:").order_by("pk")
    before = said.count()
    task.run()
    return [each.text for each in said[before:]]


def store_quote(code, price, minutes_old=0):
    symbol, now = symbols.known(code), timezone.now()
    figures = {"price": Decimal(price), "currency": symbol.currency, "source": "Finnhub", "fetched_at": now}
    Quote.objects.update_or_create(symbol=symbol, defaults=figures | {"as_of": now - timedelta(minutes=minutes_old)})
    return symbol


def faults():
    return [fault for account in PaperAccount.objects.all() for fault in invariants.faults(account)]


def on_plan(person, plan=Plan.PREMIUM):
    person.user.plan = plan
    person.user.save()
    return person
