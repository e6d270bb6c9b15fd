"""Reading what a source sent, which may be anything."""

from collections.abc import Callable, Hashable, Mapping
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.utils import timezone

from accounts import http_client
from accounts.text import make_storable
from finance.markets.sources.base import TIMEOUT, Bar, NoData, SourceDown

_CLOCK_SKEW = timedelta(days=1)


def get(url: str, query: Mapping[str, Any], headers: Mapping[str, str] | None = None) -> http_client.Response:
    try:
        return http_client.request("GET", url, params=query, headers=headers, seconds=TIMEOUT)
    except http_client.NoResponse as error:
        raise SourceDown(str(error), is_costly=error.is_timeout) from None


def body_of(response: http_client.Response) -> Any:
    if response.status >= 300:
        raise SourceDown(f"HTTP {response.status}")
    if (body := response.json(parse_float=Decimal)) is None:
        raise SourceDown("its answer is not JSON")
    return body


def number(value: Any) -> Decimal | None:
    """None for whatever is not a believable number."""
    try:
        read = Decimal(str(value))
    except ArithmeticError:
        return None
    return plain(read) if read.is_finite() and abs(read.adjusted()) < 19 else None


def positive(value: Any) -> Decimal | None:
    """For a figure whose absence the sources write as zero."""
    read = number(value)
    return read if read is not None and read > 0 else None


def price_of(value: Any) -> Decimal:
    if (price := positive(value)) is None:
        raise NoData
    return price


def plain(value: Decimal) -> Decimal:
    """With no exponent, and no zeros at the end of its decimals."""
    return Decimal(f"{value.normalize():f}")


def rounded(value: Decimal, digits: int) -> Decimal:
    return plain(Decimal(f"{value:.{digits}g}"))


def moment(seconds: Any) -> datetime:
    now, read = timezone.now(), datetime.fromtimestamp(float(seconds), UTC)
    if not seconds or read > now + _CLOCK_SKEW:
        raise SourceDown("its answer has no believable time")
    return min(read, now)


def line(text: Any, limit: int) -> str:
    return make_storable(" ".join(text.split())[:limit]) if isinstance(text, str) else ""


def merged(bars: list[Bar], period: Callable[[Bar], Hashable]) -> list[Bar]:
    """Longer candles, each made of the consecutive ones that share a period."""
    longer = []
    for _, group in groupby(bars, period):
        parts = list(group)
        volumes = [part.volume for part in parts if part.volume is not None]
        longer.append(
            parts[0]._replace(
                high=max(part.high for part in parts),
                low=min(part.low for part in parts),
                close=parts[-1].close,
                volume=sum(volumes, Decimal()) if volumes else None,
            )
        )
    return longer


def with_last_open(bars: list[Bar], last_ends: datetime) -> list[Bar]:
    return [*bars[:-1], bars[-1]._replace(is_final=last_ends <= timezone.now())]
