"""What the sources said. It is public, so it belongs to no user."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone

from finance.markets.models.exact import ExactField

LIVE_FOR = timedelta(minutes=15)
FEED_DELAY = timedelta(minutes=20)  # of Yahoo's prices from exchanges outside the US


class Symbol(models.Model):
    class Kind(models.TextChoices):
        STOCK = "stock"
        FUND = "fund"
        INDEX = "index"
        FUTURE = "future"
        CRYPTO = "crypto"
        CURRENCY = "currency"

    code = models.CharField(max_length=24, unique=True, help_text="AAPL, SQM-B.SN, BTC/USD or USD/CLP.")
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=8, choices=Kind, default=Kind.STOCK)
    currency = models.CharField(max_length=3)
    zone = models.CharField(max_length=50, default="America/New_York", help_text="Its exchange's time zone.")
    coingecko_id = models.CharField(max_length=100, blank=True)
    splits_checked_at = models.DateTimeField(null=True, blank=True)
    split_suspected_at = models.DateTimeField(
        null=True, blank=True, help_text="Its price jumped as at a split, while the source of splits was down."
    )

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def day_at(self, moment: datetime) -> date:
        return moment.astimezone(ZoneInfo(self.zone)).date()

    @property
    def has_shares(self) -> bool:
        return self.kind in (self.Kind.STOCK, self.Kind.FUND)

    @property
    def is_quoted_late(self) -> bool:
        is_on_an_exchange = self.kind not in (self.Kind.CRYPTO, self.Kind.CURRENCY)
        return is_on_an_exchange and (self.kind == self.Kind.FUTURE or self.zone != "America/New_York")

    @property
    def may_have_split(self) -> bool:
        """Until a source says, or for a day, its price fills no order, sets off no alert and values no position."""
        return bool(self.split_suspected_at and timezone.now() - self.split_suspected_at < timedelta(days=1))


class SymbolName(models.Model):
    """Words for which a source's search found a symbol, so that it is asked once."""

    text = models.CharField(max_length=100, unique=True)
    symbol = models.ForeignKey(Symbol, models.CASCADE, related_name="names")

    def __str__(self) -> str:
        return self.text


class Quote(models.Model):
    """A symbol's last known price."""

    symbol = models.OneToOneField(Symbol, models.CASCADE, related_name="quote")
    price = ExactField()
    currency = models.CharField(max_length=3)
    change_24h = ExactField(null=True, help_text="In the currency: since the previous close, or a day ago for a coin.")
    volume = ExactField(null=True)
    as_of = models.DateTimeField(help_text="The source's own time for the price.")
    is_daily = models.BooleanField(default=False, help_text="A day's reference rate, and no trade.")
    source = models.CharField(max_length=30)
    fetched_at = models.DateTimeField()

    sources_failed = False  # set on a stored quote that is given for lack of a new one

    def __str__(self) -> str:
        return f"{self.price} {self.currency}"

    @property
    def is_live(self) -> bool:
        """Whether it was a market's price within the last 15 minutes. An order may fill only at such a one."""
        return not self.is_daily and timezone.now() - self.as_of <= LIVE_FOR

    @property
    def is_stale(self) -> bool:
        return self.sources_failed or timezone.now() - self.as_of > (timedelta(days=1) if self.is_daily else LIVE_FOR)

    @property
    def is_as_new_as_its_feed(self) -> bool:
        """Enough for an alert. A delayed feed's price is stale on arrival."""
        if self.symbol.is_quoted_late and not self.sources_failed:
            return timezone.now() - self.as_of <= LIVE_FOR + FEED_DELAY
        return not self.is_stale

    @property
    def change_percent(self) -> Decimal | None:
        if self.change_24h is None or self.price <= self.change_24h:
            return None
        return Decimal(round(100 * self.change_24h / (self.price - self.change_24h), 2))


class Series(models.Model):
    """A symbol's candles of one timeframe. They are all in the shares of the time when they were last fetched."""

    symbol = models.ForeignKey(Symbol, models.CASCADE, related_name="series")
    timeframe = models.CharField(max_length=3)
    source = models.CharField(max_length=30)
    fetched_at = models.DateTimeField()

    class Meta:
        verbose_name_plural = "series"
        constraints = [models.UniqueConstraint(fields=["symbol", "timeframe"], name="series_once")]

    def __str__(self) -> str:
        return f"{self.symbol} {self.timeframe}"


class Candle(models.Model):
    series = models.ForeignKey(Series, models.CASCADE, related_name="candles", db_index=False)
    start = models.DateTimeField(help_text="For a day or a week, midnight at the exchange.")
    open = ExactField()
    high = ExactField()
    low = ExactField()
    close = ExactField()
    volume = ExactField(null=True)
    is_final = models.BooleanField(default=True, help_text="Its period had ended when it was fetched.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["series", "start"], name="candle_once")]

    def __str__(self) -> str:
        return f"{self.start:%Y-%m-%d %H:%M}"


class Split(models.Model):
    symbol = models.ForeignKey(Symbol, models.CASCADE, related_name="splits")
    date = models.DateField(help_text="The first day on which the new shares trade.")
    new_shares = models.PositiveIntegerField()
    old_shares = models.PositiveIntegerField(default=1)
    source = models.CharField(max_length=30)

    class Meta:
        ordering = ["date"]
        constraints = [
            models.UniqueConstraint(fields=["symbol", "date"], name="split_once"),
            models.CheckConstraint(condition=models.Q(new_shares__gt=0, old_shares__gt=0), name="split_has_shares"),
        ]

    def __str__(self) -> str:
        return f"{self.new_shares}:{self.old_shares} on {self.date}"

    @property
    def ratio(self) -> Fraction:
        """Shares after it for each one before: 4 for a 4-for-1 split, 1/10 for a 1-for-10."""
        return Fraction(self.new_shares, self.old_shares)

    @property
    def effective_at(self) -> datetime:
        """Prices from before this moment are in the old shares."""
        return datetime.combine(self.date, time(), ZoneInfo(self.symbol.zone))


class Report(models.Model):
    """A source's last word on a symbol's fundamentals or news, kept for when no source answers."""

    class Topic(models.TextChoices):
        FUNDAMENTALS = "fundamentals"
        NEWS = "news"

    symbol = models.ForeignKey(Symbol, models.CASCADE, related_name="reports")
    topic = models.CharField(max_length=12, choices=Topic)
    content = models.JSONField()
    fetched_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["symbol", "topic"], name="report_once")]

    def __str__(self) -> str:
        return f"{self.symbol} {self.topic}"
