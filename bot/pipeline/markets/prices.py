"""The periodic look at prices: it fills orders, applies splits, sets off alerts, and tells their users.

Each change commits with its notice, so two workers at once, or a crash between them, repeat and lose nothing.
"""

import logging
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q

from accounts.models import User
from bot.messages import Reply
from bot.pipeline import notices
from bot.pipeline.markets.voices import dated_voice
from bot.replies.markets import following, paper
from bot.tools import caching
from finance import books
from finance.markets import alerts, pricing, shapes, sources, splits
from finance.markets.models import PaperOrder, Position, Symbol
from finance.markets.paper import settling
from finance.markets.pricing import Pricing
from finance.markets.sources import errands

logger = logging.getLogger(__name__)

_PRICES_SECONDS = 50  # it ends before the next run starts
_SPLITS_SECONDS = 600


def check_prices(should_stop: Callable[[], bool] = lambda: False) -> None:
    """One quote for each symbol that has a waiting order or alert, however many users wait on it."""
    orders = PaperOrder.objects.filter(status=PaperOrder.Status.PENDING, account__user__is_active=True)
    waiting = alerts.waiting().filter(user__is_active=True)
    watched = Symbol.objects.filter(Q(pk__in=orders.values("symbol")) | Q(pk__in=waiting.values("symbol")))

    def check(symbol: Symbol) -> None:
        traders = list(User.objects.filter(pk__in=orders.filter(symbol=symbol).values("account__user")))
        pricing.fetch(symbol, in_dollars=bool(traders))
        if priced := Pricing.stored(symbol):
            for user in traders if priced.can_fill else ():
                _safely(_settle, user, symbol)
            for alert in waiting.filter(symbol=symbol):
                if alerts.needs_attention(alert, priced):
                    _safely(_trigger, alert.pk, priced)

    symbols = list(watched.order_by(F("quote__fetched_at").asc(nulls_first=True)))
    with errands.running("checks", symbols):
        _each(symbols, check, _PRICES_SECONDS, should_stop)


def check_splits(should_stop: Callable[[], bool] = lambda: False) -> None:
    """For the shares that are only held. A price is fetched only when one of them has split."""
    held = Position.objects.filter(is_open=True, account__user__is_active=True)

    def check(symbol: Symbol) -> None:
        splits.refresh(symbol)
        known = splits.stored(symbol)
        if known and (behind := held.filter(symbol=symbol, priced_on__lt=known[-1].date)).exists():
            pricing.fetch(symbol)
            for user in User.objects.filter(pk__in=behind.values("account__user")):
                _safely(_settle, user, symbol)

    symbols = Symbol.objects.filter(pk__in=held.values("symbol"))
    _each(symbols.order_by(F("splits_checked_at").asc(nulls_first=True)), check, _SPLITS_SECONDS, should_stop)


def _each(
    symbols: Iterable[Symbol], check: Callable[[Symbol], None], seconds: int, should_stop: Callable[[], bool]
) -> None:
    """They come with the longest unchecked first, so those that there is no time for lead the next run."""
    deadline = time.monotonic() + seconds
    for symbol in () if settings.DISABLE_AI else symbols:
        if should_stop() or time.monotonic() > deadline:
            return
        _safely(check, symbol)


def _safely(step: Callable[..., None], *arguments: object) -> None:
    """One that fails must not hold up the rest."""
    try:
        with suppress(sources.NoAnswer):
            step(*arguments)
    except Exception:
        logger.exception("A check of the markets failed, and will be tried again")


@transaction.atomic
def _settle(user: User, symbol: Symbol) -> None:
    if not (done := settling.settle(user.pk, symbol)):
        return
    caching.forget_on_commit(books.book_of(user))
    text = paper.settled(
        dated_voice(user),
        holding=shapes.holding_data(done.split_position) if done.split_position else None,
        adjusted=[shapes.order_data(user, order) for order in done.split_orders if not order.closed_at],
        closed=[shapes.order_data(user, order) for order in done.closed],
    )
    notices.tell(user, Reply(text))


@transaction.atomic
def _trigger(alert_id: int, priced: Pricing) -> None:
    if alert := alerts.trigger(alert_id, priced):
        user = alert.user
        text = following.went_off(
            dated_voice(user), shapes.alert_data(user, alert), shapes.quote_data(user, priced.quote)
        )
        notices.tell(user, Reply(text))
