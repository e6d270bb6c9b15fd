"""Exchange rates. They are text, because SQLite would keep a decimal column as a float."""

from django.db import models

from finance.models.books import LIVE, Book, Removable


class Rate(models.Model):
    base = models.CharField(max_length=3)
    quote = models.CharField(max_length=3)
    date = models.DateField()
    rate = models.CharField(max_length=50, help_text="Units of the quote for one of the base.")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.base}/{self.quote} on {self.date}"


class DailyRate(Rate):
    source = models.CharField(max_length=30)
    source_date = models.DateField(help_text="The source's own date, which is earlier on a day when markets were shut.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["base", "quote", "date"], name="daily_rate_once")]


class OwnRate(Rate, Removable):
    book = models.ForeignKey(Book, models.CASCADE, related_name="own_rates")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["book", "base", "quote", "date"], condition=LIVE, name="own_rate_once")
        ]
