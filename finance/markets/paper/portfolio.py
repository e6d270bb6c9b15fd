"""What an account is worth at the stored prices. It writes nothing, and never uses the network."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from accounts.models import User
from finance.markets.models import Position
from finance.markets.paper import accounts, rules
from finance.markets.pricing import Pricing


@dataclass(frozen=True)
class Valued:
    position: Position
    pricing: Pricing | None
    reserved: Decimal

    @property
    def value_minor(self) -> int | None:
        """None with no price or rate, or while a jump in the price may be a split that no source has confirmed."""
        pricing, position = self.pricing, self.position
        if not (pricing and pricing.per_dollar) or pricing.symbol.may_have_split or pricing.day < position.priced_on:
            return None
        return rules.value_minor(position.quantity, pricing.quote.price, pricing.per_dollar)

    @property
    def gain_minor(self) -> int | None:
        return None if self.value_minor is None else self.value_minor - self.position.cost_minor


@dataclass(frozen=True)
class Portfolio:
    cash_minor: int
    reserved_minor: int
    realized_minor: int
    positions: list[Valued]

    @property
    def gain_minor(self) -> int | None:
        """Unrealised. It is unknown if any position's is."""
        gains = [each.gain_minor for each in self.positions]
        return None if None in gains else sum(filter(None, gains))

    @property
    def total_minor(self) -> int | None:
        cost = sum(each.position.cost_minor for each in self.positions)
        return None if self.gain_minor is None else self.cash_minor + cost + self.gain_minor


def positions_of(user: User) -> QuerySet[Position]:
    return Position.objects.filter(account__user=user).select_related("symbol", "account").order_by("symbol__code")


def of(user: User) -> Portfolio:
    """A split shows as soon as its price does, before the periodic check has stored it."""
    rows, valued = list(positions_of(user)), []  # one statement has cash and shares, so no fill comes between them
    for position in (each for each in rows if each.is_open):
        if pricing := Pricing.stored(position.symbol):
            accounts.split_position(position, pricing)
        valued.append(Valued(position, pricing, accounts.reserved_shares(user.pk, pricing) if pricing else Decimal(0)))
    cash = rows[0].account.cash_minor if rows else rules.STARTING_CASH_MINOR
    return Portfolio(cash, accounts.reserved_minor(user.pk), sum(each.realized_minor for each in rows), valued)
