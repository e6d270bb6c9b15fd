"""Daily rates from Frankfurter and, for the UF, from mindicador."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.conf import settings

from accounts import http_client

_TIMEOUT = 3  # someone may be waiting for their reply


class NoRate(Exception):
    """The source is not set up, is down, or has no rate for that day."""


class Quote(NamedTuple):
    rate: Decimal
    date: date
    source: str


def is_set_up() -> bool:
    return bool(settings.FRANKFURTER_API_BASE or settings.MINDICADOR_API_BASE)


def fetch(base: str, quote: str, day: date) -> Quote:
    if quote == "CLF":
        inverse = fetch(quote, base, day)
        return inverse._replace(rate=1 / inverse.rate)
    if base != "CLF":
        return _frankfurter(base, quote, day)
    uf = _mindicador(day)
    if quote == "CLP":
        return uf
    peso = _frankfurter("CLP", quote, day)
    return Quote(uf.rate * peso.rate, min(uf.date, peso.date), f"{uf.source}, {peso.source}")


def _frankfurter(base: str, quote: str, day: date) -> Quote:
    # v2, because v1 has no Chilean peso.
    with _reading(settings.FRANKFURTER_API_BASE, f"/v2/rate/{base}/{quote}?date={day}") as body:
        return Quote(_rate(body["rate"]), date.fromisoformat(body["date"]), "Frankfurter")


def _mindicador(day: date) -> Quote:
    with _reading(settings.MINDICADOR_API_BASE.removesuffix("/api"), f"/api/uf/{day:%d-%m-%Y}") as body:
        row = body["serie"][0]
        # `fecha` is local midnight written in UTC, so its date is already the right one.
        return Quote(_rate(row["valor"]), date.fromisoformat(row["fecha"][:10]), "mindicador")


@contextmanager
def _reading(address: str, path: str) -> Iterator[Any]:
    """Gives the JSON at an address. Any fault, in fetching it or in reading it, is NoRate."""
    if not address:
        raise NoRate("its source is not set up")
    try:
        response = http_client.request("GET", address + path, seconds=_TIMEOUT, allow_redirects=True)
        if response.status >= 300:
            raise NoRate(f"HTTP {response.status}")
        yield response.json(parse_float=Decimal)
    except (http_client.NoResponse, ValueError, LookupError, TypeError, ArithmeticError) as error:
        raise NoRate(repr(error)) from error


def _rate(value: Any) -> Decimal:
    rate = Decimal(value)
    if not Decimal("1e-9") < rate < 10**9:
        raise ValueError(f"{rate} is not a believable rate")
    return rate
