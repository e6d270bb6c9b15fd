"""Fetches the daily rates that some book needs, and no others. Call these outside any transaction."""

import logging
from collections.abc import Iterator
from datetime import date

from django.core.cache import cache
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accounts.connections import release_connection
from finance.access import Access
from finance.currencies import sources, valuation
from finance.models import Book, DailyRate, Entry, Recurring
from finance.money import currency_code

logger = logging.getLogger(__name__)

_RETRY_SECONDS = 600
_FETCHES_A_RUN = 20


def ensure(base: str, quote: str, day: date) -> bool:
    """Store that day's rate if it is missing and can be had. Gives whether the source was asked."""
    pair = {"base": base, "quote": quote, "date": day}
    if base == quote or day > timezone.now().date() or not sources.is_set_up():
        return False
    if DailyRate.objects.filter(**pair).exists():
        return False
    release_connection()
    if not cache.add(f"rate-asked:{base}:{quote}:{day}", True, _RETRY_SECONDS):
        return False
    try:
        found = sources.fetch(base, quote, day)
    except sources.NoRate as error:
        logger.warning("No rate for %s/%s on %s: %s", base, quote, day, error)
    else:
        fetched = {"rate": f"{found.rate:.12g}", "source": found.source, "source_date": found.date}
        DailyRate.objects.get_or_create(**pair, defaults=fetched)
    return True


def ensure_for(access: Access, given: object) -> None:
    """The rate that an input with a `currency` needs, unless it states its own."""
    currency = getattr(given, "currency", None)
    if currency and not (getattr(given, "rate", None) or getattr(given, "cost", None)):
        day = getattr(given, "posted_at", None) or getattr(given, "date_iso", None) or access.today
        ensure(currency_code(currency), access.book.currency, day)


def catch_up() -> None:
    """Fetch some of the missing rates, and value the entries that were waiting for them."""
    if not sources.is_set_up():
        return
    asked = 0
    for base, quote, day in _wanted():
        asked += ensure(base, quote, day)
        if DailyRate.objects.filter(base=base, quote=quote, date=day).exists():
            waiting = Q(awaits_rate=True, date=day)
            for book in Book.objects.filter(currency=quote, pk__in=Entry.objects.filter(waiting).values("book")):
                with transaction.atomic():
                    valuation.revalue(book, waiting)
        if asked >= _FETCHES_A_RUN:
            return


def _wanted() -> Iterator[tuple[str, str, date]]:
    today = timezone.now().date()
    waiting = Entry.objects.live().filter(awaits_rate=True, date__lte=today).order_by("-date")
    for currency, cost_currency, quote, day in waiting.values_list(
        "currency", "cost_currency", "book__currency", "date"
    ).distinct():
        yield cost_currency or currency, quote, day
    # Rent in UF has no entry yet, and the forecast needs its rate all the same.
    for currency, quote in Recurring.objects.live().order_by().values_list("currency", "book__currency").distinct():
        if currency != quote:
            yield currency, quote, today
