"""Finnhub's free plan: US symbols only, and no history."""

import re
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.utils import timezone

from accounts.rate_limits import Limit
from finance.markets.models import Symbol
from finance.markets.sources import errands, reading
from finance.markets.sources.base import Article, Figures, Listing, NoData, NotCovered, Price, Source

_VERSION = "/api/v1"
_US_CODE = re.compile(r"[A-Z0-9&_-]+")  # any other exchange has a suffix
_SHARE_CLASS = re.compile(r"\.([ABC])$")
_NEWS_DAYS = 14
_MILLION = 10**6
# Of a free key's 60 calls a minute. The checks' window is shorter, so that each minute's run finds it closed.
_SHARES: dict[errands.Purpose, Limit] = {"checks": Limit(30, 50), "lists": Limit(15, 60)}


class Finnhub(Source):
    name = "Finnhub"

    def is_set_up(self) -> bool:
        return bool(settings.FINNHUB_API_KEY and settings.FINNHUB_API_BASE)

    def search(self, text: str) -> list[Listing]:
        found = (
            Listing(
                code=_SHARE_CLASS.sub(r"-\1", each["symbol"]),
                name=reading.line(each.get("description"), 100).title(),
                kind=Symbol.Kind.FUND if each.get("type") == "ETP" else Symbol.Kind.STOCK,
            )
            for each in _get("/search", q=text)["result"]
        )
        return [each for each in found if _US_CODE.fullmatch(each.code)]

    def price(self, symbol: Symbol) -> Price:
        quote = _get("/quote", symbol=_ticker(symbol))
        price = reading.price_of(quote["c"])  # no data is a 200 full of zeros
        previous = reading.positive(quote.get("pc"))
        return Price(price, "USD", reading.moment(quote["t"]), reading.plain(price - previous) if previous else None)

    def fundamentals(self, symbol: Symbol) -> Figures:
        metric = _get("/stock/metric", symbol=_ticker(symbol), metric="all")["metric"]
        if not metric:
            raise NoData
        # A foreign company's figures are in the currency of its filings, and only its profile says which.
        profile = _get("/stock/profile2", symbol=_ticker(symbol))
        if not (currency := reading.line(profile.get("currency"), 3)):
            raise NoData
        value = reading.positive(metric.get("marketCapitalization"))
        shares, sales = reading.positive(profile.get("shareOutstanding")), metric.get("revenuePerShareTTM")
        # It has revenue by the share only, so the total is an estimate.
        revenue = shares * per_share * _MILLION if shares and (per_share := reading.positive(sales)) else None
        return Figures(
            currency=currency,
            pe_ratio=reading.positive(metric.get("peTTM")),
            eps=reading.number(metric.get("epsTTM")),
            market_cap=reading.plain(value * _MILLION) if value else None,
            revenue=reading.rounded(revenue, 3) if revenue else None,
            revenue_currency=currency if revenue else None,
            dividend_per_share=reading.positive(metric.get("dividendPerShareTTM")),
            dividend_yield_percent=reading.positive(metric.get("currentDividendYieldTTM")),
        )

    def news(self, symbol: Symbol) -> list[Article]:
        today = timezone.now().date()
        days = {"from": today - timedelta(days=_NEWS_DAYS), "to": today}
        return [
            Article(
                each["headline"], each.get("summary"), each.get("url"), each.get("source"), reading.moment(published)
            )
            for each in _get("/company-news", symbol=_ticker(symbol), **days)
            if (published := each.get("datetime"))
        ]


def _ticker(symbol: Symbol) -> str:
    if not (symbol.has_shares and _US_CODE.fullmatch(symbol.code)):
        raise NotCovered
    return re.sub(r"-([ABC])$", r".\1", symbol.code)


def _get(path: str, **query: Any) -> Any:
    if errand := errands.current():
        errand.spend(Finnhub.name, _SHARES)
    base, query = settings.FINNHUB_API_BASE, query | {"token": settings.FINNHUB_API_KEY}
    response = reading.get(base.removesuffix(_VERSION) + _VERSION + path, query)
    if response.status == 404 and not base.endswith(_VERSION):  # a proxy that has the version in its own address
        response = reading.get(base + path, query)
    if response.status in (403, 404, 422):  # beyond the key's plan, not served, or a query that it will not take
        raise NotCovered
    return reading.body_of(response)
