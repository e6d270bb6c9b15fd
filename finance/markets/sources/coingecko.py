"""CoinGecko, for coins. It is asked by id, since many coins share a ticker."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any
from urllib.parse import quote

from django.conf import settings

from accounts.rate_limits import Limit
from finance.markets.models import Symbol
from finance.markets.sources import errands, reading
from finance.markets.sources.base import (
    SPANS,
    Bar,
    Chart,
    Figures,
    Listing,
    NoData,
    NotCovered,
    Price,
    Source,
)

_VERSION = "/api/v3"
# The days asked for set the length of its candles. Past 30 they are four days long, which fits no timeframe.
_WINDOWS = {"1h": (1, timedelta(minutes=30)), "4h": (30, timedelta(hours=4)), "1d": (30, timedelta(hours=4))}
# Every sixth minute is at most 7,440 calls a month, of a free key's 10,000.
_FREE_KEYS_SHARES: dict[errands.Purpose, Limit] = {"checks": Limit(1, 350)}
_MOST_AT_ONCE = 200


class CoinGecko(Source):
    name = "CoinGecko"

    def is_set_up(self) -> bool:
        return bool(settings.COINGECKO_API_BASE)

    def search(self, text: str) -> list[Listing]:
        # Anyone can name a token after a company. Those with no rank are left out, and the largest comes first.
        ranked = [coin for coin in _get("/search", query=text)["coins"] if coin.get("market_cap_rank")]
        return [
            Listing(
                f"{coin['symbol'].upper()}/USD", reading.line(coin["name"], 100), "crypto", "UTC", str(coin["id"])[:100]
            )
            for coin in sorted(ranked, key=lambda coin: coin["market_cap_rank"])
        ]

    def price(self, symbol: Symbol) -> Price:
        figures, unit = self._figures(symbol), symbol.currency.lower()
        price = reading.price_of(figures.get(unit))
        percent, traded = reading.number(figures.get(f"{unit}_24h_change")), figures.get(f"{unit}_24h_vol")
        return Price(
            price,
            symbol.currency,
            reading.moment(figures["last_updated_at"]),
            change_24h=None if percent is None else reading.rounded(price - price / (1 + percent / 100), 6),
            volume=Decimal(round(volume)) if (volume := reading.positive(traded)) else None,
            listing=Listing(symbol.code, coingecko_id=symbol.coingecko_id),
        )

    def chart(self, symbol: Symbol, timeframe: str) -> Chart:
        if timeframe not in _WINDOWS:
            raise NotCovered
        (days, length), span = _WINDOWS[timeframe], SPANS[timeframe].total_seconds()
        path = f"/coins/{quote(self._id(symbol), safe='')}/ohlc"
        parts = [
            Bar(datetime.fromtimestamp(closed_ms / 1000, UTC) - length, opened, high, low, close)
            for closed_ms, *prices in _get(path, vs_currency=symbol.currency.lower(), days=days)
            for opened, high, low, close in [map(reading.price_of, prices)]
        ]
        longer = reading.merged(parts, lambda bar: bar.start.timestamp() // span)
        if not (bars := [bar for bar in longer if not bar.start.timestamp() % span]):  # the first may lack its start
            raise NoData
        if parts[-1].start + length < (ends := bars[-1].start + SPANS[timeframe]):
            return Chart([*bars[:-1], bars[-1]._replace(is_final=False)], {})
        return Chart(reading.with_last_open(bars, ends), {})

    def fundamentals(self, symbol: Symbol) -> Figures:
        value = self._figures(symbol).get(f"{symbol.currency.lower()}_market_cap")
        return Figures(symbol.currency, market_cap=Decimal(round(reading.price_of(value))))

    def _figures(self, symbol: Symbol) -> dict[str, Any]:
        """On an errand, one call prices all its coins."""
        if symbol.kind != Symbol.Kind.CRYPTO:
            raise NotCovered
        if errand := errands.current():
            if self.name not in errand.answers:
                errand.spend(self.name, _FREE_KEYS_SHARES if settings.COINGECKO_API_KEY and not _is_paid() else {})
                coins = [each for each in errand.symbols if each.coingecko_id][:_MOST_AT_ONCE]
                errand.answers[self.name] = _simple_prices(coins) if coins else {}
            if symbol.code in errand.answers[self.name]:
                return dict(errand.answers[self.name][symbol.code])
        self._id(symbol)
        return _simple_prices([symbol])[symbol.code]

    def _id(self, symbol: Symbol) -> str:
        if symbol.kind != Symbol.Kind.CRYPTO:
            raise NotCovered
        if symbol.coingecko_id:
            return symbol.coingecko_id
        ticker = symbol.code.partition("/")[0]
        for coin in self.search(ticker):
            if coin.code == f"{ticker}/USD":
                symbol.coingecko_id = coin.coingecko_id
                Symbol.objects.filter(code=symbol.code).update(coingecko_id=coin.coingecko_id)
                return coin.coingecko_id
        raise NoData


def _simple_prices(coins: Sequence[Symbol]) -> dict[str, dict[str, Any]]:
    extras = {f"include_{each}": "true" for each in ("last_updated_at", "24hr_change", "24hr_vol", "market_cap")}
    ids, units = {each.coingecko_id for each in coins}, {each.currency.lower() for each in coins}
    answer = _get("/simple/price", ids=",".join(sorted(ids)), vs_currencies=",".join(sorted(units)), **extras)
    return {each.code: dict(answer.get(each.coingecko_id, {})) for each in coins}


def _is_paid() -> bool:
    return "//pro-api." in settings.COINGECKO_API_BASE


def _get(path: str, **query: Any) -> Any:
    base, key = settings.COINGECKO_API_BASE, settings.COINGECKO_API_KEY
    header = "x-cg-pro-api-key" if _is_paid() else "x-cg-demo-api-key"
    response = reading.get(base.removesuffix(_VERSION) + _VERSION + path, query, {header: key} if key else None)
    if response.status == 404:
        raise NoData
    return reading.body_of(response)
