"""One person's language: its sentences, and how it writes money and dates."""

import datetime
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import MAX_PREC, Decimal, localcontext
from functools import cache
from importlib import resources
from typing import Any

from babel import Locale
from babel.dates import format_date, get_day_names
from babel.lists import format_list
from babel.numbers import format_decimal

from accounts.regions import REGIONS
from bot.replies.manner import with_usted
from finance.models import Category
from finance.money import Money, decimals

Data = Mapping[str, Any]  # what a tool returned, or a part of it

_IN_THE_USERS_VOICE = ("example.", "button.")
_NEAR_DAYS = 90  # in December, "January 5" needs no year
# A bare "$" is kept for the currency of the reader's own country.
_SYMBOLS = {"USD": "US$", "MXN": "MX$", "EUR": "€", "GBP": "£", "CLF": "UF "}


@cache
def wording(locale: str) -> dict[str, str]:
    """The language's sentences as "section.key", with the locale's own laid over them."""
    sentences: dict[str, str] = {}
    for name in (locale[:2], locale):
        folder = resources.files("bot.replies") / "wording" / name
        for file in sorted(folder.iterdir(), key=str) if folder.is_dir() else ():
            for section, lines in tomllib.loads(file.read_text("utf-8")).items():
                sentences |= {f"{section}.{key}": line for key, line in lines.items()}
    return sentences


@cache
def _babel(locale: str) -> Locale:
    return Locale.parse(locale, sep="-")


def capitalised(text: str) -> str:
    """For a name that opens a sentence or a line. The rest stays as it was typed."""
    return text[:1].upper() + text[1:]


def bullets(heading: str, lines: Iterable[str]) -> str:
    return "\n".join([heading, *(f"• {line}" for line in lines)])


@dataclass(frozen=True)
class Voice:
    locale: str
    today: datetime.date = datetime.date.min
    currency: str = ""
    categories: Sequence[Category] = ()
    default_account: str = ""
    usted: bool = False

    @property
    def babel_locale(self) -> Locale:
        return _babel(self.locale)

    def say(self, key: str, /, **values: object) -> str:
        template = wording(self.locale)[key]
        is_formal = self.usted and self.locale.startswith("es") and not key.startswith(_IN_THE_USERS_VOICE)
        return (with_usted(template) if is_formal else template).format(**values)

    def can_say(self, key: str) -> bool:
        return key in wording(self.locale)

    def keys(self, section: str) -> list[str]:
        """A section's keys, in the order of its file."""
        return [key.partition(".")[2] for key in wording(self.locale) if key.startswith(f"{section}.")]

    def money(self, money: Money) -> str:
        places = decimals(money.currency)
        fraction = "" if not places else "." + ("#" if places > 3 else "0") * places
        with localcontext(prec=MAX_PREC):  # an offer may quote an absurd amount, which no tool has checked yet
            number = format_decimal(abs(money.major), f"#,##0{fraction}", locale=self.babel_locale)
        is_home = money.currency == REGIONS[self.locale].currency
        symbol = "$" if is_home else _SYMBOLS.get(money.currency, f"{money.currency} ")
        return f"{'-' if money.minor < 0 else ''}{symbol}{number}"

    def minor(self, minor: int) -> str:
        return self.money(Money(minor, self.currency))

    def number(self, decimal: str) -> str:
        return format_decimal(Decimal(decimal), "#,##0.######", locale=self.babel_locale)

    def amount(self, data: Data, field: str = "amount_minor") -> str:
        """A `_minor` field of a tool's data, in the currency beside it or else the book's."""
        return self.money(Money(data[field], data.get("currency") or self.currency))

    def total(self, data: Data) -> str:
        """A sum, with the amounts that have no rate listed beside it."""
        apart = [self.amount(each) for each in data["unconverted"]]
        return self.join(apart if apart and not data["total_minor"] else [self.amount(data, "total_minor"), *apart])

    def day(self, iso: str) -> str:
        """A day as people say it: today, yesterday, or on March 4."""
        day = datetime.date.fromisoformat(iso)
        near = {-1: "time.yesterday", 0: "time.today", 1: "time.tomorrow"}.get((day - self.today).days)
        return self.say(near) if near else self.say("time.on", date=self.date(iso))

    def date(self, iso: str) -> str:
        return self._format(datetime.date.fromisoformat(iso), "time.day")

    def weekday(self, iso: str) -> str:
        return self.weekday_name(datetime.date.fromisoformat(iso).weekday())

    def weekday_name(self, number: int) -> str:
        return str(get_day_names(locale=self.babel_locale)[number])

    def month(self, month: str) -> str:
        return self._format(datetime.date.fromisoformat(f"{month}-01"), "time.month")

    def join(self, items: Sequence[str]) -> str:
        return format_list(items, locale=self.babel_locale)

    def _format(self, day: datetime.date, pattern: str) -> str:
        is_plain = day.year == self.today.year or abs((day - self.today).days) <= _NEAR_DAYS
        pattern += "" if is_plain else "_of_year"
        return format_date(day, self.say(pattern), locale=self.babel_locale)
