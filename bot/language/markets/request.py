"""A message as words with roles, which is all that a market rule gets to see."""

from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum

from bot.language.caching import cached_property
from bot.language.markets.roles import Role
from bot.language.types import Context

LINKS = (Role.FILLER, Role.THE, Role.ABOUT, Role.AT, Role.IN, Role.ONE)
_ANYWHERE = (*LINKS, Role.AND, Role.NOW)


class Certainty(IntEnum):
    """That some words name a security."""

    NONE = 0  # "el uber", "pan"
    GUESS = 1  # words that no vocabulary has
    SHOP = 2  # a listed company that people also spend at, or an everyday word
    NAME = 3  # any other listed name, or what looks like a ticker
    SURE = 4  # a listed ticker, a coin, or anything called a share


@dataclass(frozen=True)
class Item:
    start: int
    end: int
    roles: frozenset[Role]
    value: str = ""  # a symbol, a number, or which indicator, timeframe or term
    currency: str | None = None  # that a number is written in, or that a security is priced in
    kind: str = ""  # of a listed security
    certainty: Certainty = Certainty.NONE
    is_money: bool = False  # "$200", "50 lucas"

    def has(self, *roles: Role) -> bool:
        return not self.roles.isdisjoint(roles)

    @property
    def number(self) -> Decimal:
        return Decimal(self.value)


EDGE = Item(-1, -1, frozenset())


@dataclass(frozen=True)
class Request:
    items: tuple[Item, ...]
    context: Context
    note: str = ""  # what follows an alert's price

    def has(self, *roles: Role) -> bool:
        return any(item.has(*roles) for item in self.items)

    def all(self, *roles: Role) -> list[Item]:
        return [item for item in self.items if item.has(*roles)]

    def has_only(self, *roles: Role) -> bool:
        """Whether these roles, and the words that any request may have, account for the whole message."""
        return all(item.has(*roles, *_ANYWHERE) for item in self.items)

    def values(self, role: Role) -> list[str]:
        return list(dict.fromkeys(item.value for item in self.all(role)))

    def before(self, item: Item, *skipping: Role) -> Item:
        return next((each for each in self.items[: self.items.index(item)][::-1] if not each.has(*skipping)), EDGE)

    def after(self, item: Item, *skipping: Role) -> Item:
        return next((each for each in self.items[self.items.index(item) + 1 :] if not each.has(*skipping)), EDGE)

    @cached_property
    def securities(self) -> list[Item]:
        return self.all(Role.SECURITY)

    @cached_property
    def numbers(self) -> list[Item]:
        return self.all(Role.NUMBER)

    @cached_property
    def certainty(self) -> Certainty:
        """Of the most doubtful security."""
        least = min((each.certainty for each in self.securities), default=Certainty.NONE)
        return Certainty.SURE if least and self.has(Role.SHARES) else least

    @property
    def last_symbol(self) -> str | None:
        """What the turn before was about."""
        previous = self.context.previous
        return previous.arguments.get("symbol") if previous else None
