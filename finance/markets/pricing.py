"""All that it takes to act on a symbol's price: its quote, its splits, and its currency's rate to the dollar."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import Self

from django.utils import timezone
from django.utils.functional import cached_property

from finance.markets import quotes, sources, splits, symbols
from finance.markets.models import Quote, Symbol
from finance.markets.paper.rules import CURRENCY
from finance.markets.sources import errands

_JUST_FETCHED = timedelta(seconds=5)
_PATIENCE_SECONDS = 6


@dataclass(frozen=True)
class Pricing:
    """It reads only what is stored, so it is safe in a transaction or a page."""

    quote: Quote

    @classmethod
    def stored(cls, symbol: Symbol) -> Self | None:
        quote = quotes.stored(symbol)
        return cls(quote) if quote else None

    @property
    def symbol(self) -> Symbol:
        return self.quote.symbol

    @property
    def day(self) -> date:
        return self.symbol.day_at(self.quote.as_of)

    @cached_property
    def splits(self) -> list[tuple[date, Fraction]]:
        """Only those that the quote already reflects, so that shares and price always change together."""
        known = self.symbol.splits.filter(date__lte=self.day)
        return [(split.date, split.ratio) for split in known]

    def ratio_since(self, day: date) -> Fraction:
        return prod((ratio for split_on, ratio in self.splits if split_on > day), start=Fraction(1))

    @cached_property
    def rate(self) -> Quote | None:
        pair = _dollar_pair(self.symbol)
        return quotes.stored(pair) if pair else None

    @property
    def per_dollar(self) -> Decimal | None:
        return Decimal(1) if self.symbol.currency == CURRENCY else self.rate.price if self.rate else None

    @property
    def can_fill(self) -> bool:
        has_a_rate = self.symbol.currency == CURRENCY or bool(self.rate and not self.rate.is_stale)
        return self.quote.is_live and has_a_rate and not self.symbol.may_have_split


def fetch(symbol: Symbol, *, in_dollars: bool = True) -> Quote:
    """Bring what is stored up to date, outside any transaction. Raises NoAnswer if there is no price at all."""
    quote = quotes.latest(symbol)
    splits.refresh(symbol)
    if in_dollars and (pair := _dollar_pair(symbol)):
        refresh([pair])
    return quote


def refresh(wanted: Iterable[Symbol], *, holdings: bool = False) -> None:
    """For a list that someone waits on. The oldest go first, and any with no time or quota left stay as stored."""
    wanted, deadline = list(wanted), time.monotonic() + _PATIENCE_SECONDS
    fetched = dict(Quote.objects.filter(symbol__in=wanted).values_list("symbol", "fetched_at"))
    with errands.running("lists", wanted):
        for symbol in sorted(wanted, key=lambda each: fetched[each.pk].timestamp() if each.pk in fetched else 0):
            if time.monotonic() > deadline:
                return
            with suppress(sources.NoAnswer):
                if holdings:
                    fetch(symbol)
                elif symbol.pk not in fetched or timezone.now() - fetched[symbol.pk] > _JUST_FETCHED:
                    quotes.latest(symbol)


def _dollar_pair(symbol: Symbol) -> Symbol | None:
    return None if symbol.currency == CURRENCY else symbols.known(f"{CURRENCY}/{symbol.currency}")
