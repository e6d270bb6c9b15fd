"""Splits of a symbol's shares. Each is stored once, however often a source repeats it."""

import logging
from datetime import timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.utils import timezone

from finance.markets import sources
from finance.markets.models import PaperOrder, Split, Symbol
from finance.markets.sources.base import Splits

logger = logging.getLogger(__name__)

_CHECK_EVERY = timedelta(hours=6)
# Sources have been seen to move a split's date. The same ratio so near is the same split.
_SAME_WITHIN = timedelta(days=7)
_A_DAYS_MOVE = Decimal("0.05")


def stored(symbol: Symbol) -> list[Split]:
    """Those that have taken effect, oldest first. It never uses the network."""
    return [split for split in symbol.splits.all() if split.effective_at <= timezone.now()]


def refresh(symbol: Symbol, *, jump: Decimal | None = None, is_overnight: bool = False) -> None:
    """Ask for new ones, unless that was done in the last hours. `jump` is a new price over the last, and asks at once.

    A failure leaves what is stored. Shares split only between trading days, so only then is a jump suspect.
    """
    now, checked = timezone.now(), symbol.splits_checked_at
    if not symbol.has_shares or (checked and now - checked < _CHECK_EVERY and not (jump or symbol.may_have_split)):
        return
    try:
        record(symbol, *sources.first(lambda source: source.splits(symbol)))
    except sources.NoAnswer:
        if jump and is_overnight and _is_like_a_split(jump) and _has_older_stakes(symbol) and not _just_split(symbol):
            logger.warning("%s may have split, and no source can say. If it has, add the split in the admin.", symbol)
            symbol.split_suspected_at = now
            symbol.save(update_fields=["split_suspected_at"])
    else:
        symbol.splits_checked_at, symbol.split_suspected_at = now, None
        symbol.save(update_fields=["splits_checked_at", "split_suspected_at"])


def record(symbol: Symbol, found: Splits, source: str) -> None:
    for day, ratio in found.items():
        shares = {"new_shares": ratio.numerator, "old_shares": ratio.denominator}
        near = symbol.splits.filter(date__range=(day - _SAME_WITHIN, day + _SAME_WITHIN), **shares)
        if ratio not in (0, 1) and not near.exists():
            symbol.splits.get_or_create(date=day, defaults=shares | {"source": source})


def _just_split(symbol: Symbol) -> bool:
    today = timezone.now().date()
    return symbol.splits.filter(date__range=(today - timedelta(days=1), today)).exists()


def _has_older_stakes(symbol: Symbol) -> bool:
    """A split today would change only what is from before today."""
    today = timezone.now().astimezone(ZoneInfo(symbol.zone)).replace(hour=0, minute=0, second=0, microsecond=0)
    return (
        symbol.positions.filter(is_open=True, priced_on__lt=today.date()).exists()
        or symbol.orders.filter(status=PaperOrder.Status.PENDING, created_at__lt=today).exists()
        or symbol.alerts.filter(triggered_at=None, created_at__lt=today).exists()
    )


def _is_like_a_split(jump: Decimal) -> bool:
    ratio = max(jump, 1 / jump)
    return any(abs(ratio / usual - 1) < _A_DAYS_MOVE for usual in (Decimal("1.5"), max(2, round(ratio))))
