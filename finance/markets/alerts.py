"""Price alerts. Each goes off once, and only on a fresh price."""

from datetime import timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.errors import Invalid, NotFound
from accounts.models import User
from finance.markets.models import Alert, Symbol
from finance.markets.paper.rules import level_after
from finance.markets.pricing import Pricing

MOST_WAITING = 50
_KEPT_AFTER_SENDING = timedelta(days=30)


def waiting() -> QuerySet[Alert]:
    return Alert.objects.filter(triggered_at=None).select_related("symbol").order_by("pk")


def sent_to(user: User) -> QuerySet[Alert]:
    return user.price_alerts.exclude(triggered_at=None).select_related("symbol").order_by("-triggered_at", "-pk")


def create(user: User, symbol: Symbol, condition: str, price: Decimal, message: str = "") -> Alert:
    """Asking twice for the same one gives that one."""
    theirs = list(waiting().filter(user=user))
    for alert in theirs:
        if (alert.symbol, alert.condition, alert.price, alert.message) == (symbol, condition, price, message):
            return alert
    if len(theirs) >= MOST_WAITING:
        refusal = f"At most {MOST_WAITING} alerts may wait. Delete one first."
        raise Invalid(refusal, field="symbol", reason="too_many_alerts", most=MOST_WAITING)
    alert = Alert(user=user, symbol=symbol, condition=condition, price=price, message=message)
    alert.priced_on = symbol.day_at(timezone.now())
    # A price that was not just fetched may be on the other side by now.
    if (pricing := Pricing.stored(symbol)) and timezone.now() - pricing.quote.fetched_at < timedelta(minutes=15):
        alert.first_price, alert.priced_on = pricing.quote.price, pricing.day
    alert.save()
    return alert


def delete(user: User, alert_id: int) -> Alert:
    if not (alert := user.price_alerts.select_related("symbol").filter(pk=alert_id).first()):
        raise NotFound("You have no alert with this alert_id.", field="alert_id", what="alert")
    user.price_alerts.filter(pk=alert_id).delete()
    return alert


def is_met(alert: Alert, price: Decimal) -> bool:
    if alert.condition == Alert.Condition.CROSSES:
        first = alert.first_price or price
        return bool(min(first, price) <= alert.price <= max(first, price))
    return bool(price >= alert.price if alert.condition == Alert.Condition.AT_LEAST else price <= alert.price)


def needs_attention(alert: Alert, pricing: Pricing) -> bool:
    """Most alerts need none in most minutes, and so cost no transaction."""
    if not pricing.quote.is_as_new_as_its_feed or pricing.symbol.may_have_split:
        return False
    if pricing.symbol.has_shares and pricing.day < alert.priced_on:
        return False
    return not alert.first_price or pricing.ratio_since(alert.priced_on) != 1 or is_met(alert, pricing.quote.price)


@transaction.atomic
def trigger(alert_id: int, pricing: Pricing) -> Alert | None:
    """The alert, to the one caller who set it off. Tell its user in the same transaction."""
    alert = waiting().select_for_update(of=["self"]).filter(pk=alert_id).first()
    if not alert or not needs_attention(alert, pricing):
        return None
    if (ratio := pricing.ratio_since(alert.priced_on)) != 1:
        alert.price, alert.priced_on = level_after(alert.price, ratio), pricing.splits[-1][0]
        alert.first_price = alert.first_price and level_after(alert.first_price, ratio)
    alert.first_price = alert.first_price or pricing.quote.price
    if is_met(alert, pricing.quote.price):
        alert.triggered_at, alert.triggered_price = timezone.now(), pricing.quote.price
    alert.save()
    return alert if alert.triggered_at else None


def purge_expired() -> None:
    Alert.objects.filter(triggered_at__lt=timezone.now() - _KEPT_AFTER_SENDING).delete()
