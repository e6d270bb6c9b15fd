"""The locales that Tally speaks, and the checks on a user's zone and currency."""

import zoneinfo
from functools import cache
from typing import NamedTuple

from babel.numbers import list_currencies
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


class Region(NamedTuple):
    label: str
    timezone: str
    currency: str


REGIONS = {
    "es-CL": Region("Español (Chile)", "America/Santiago", "CLP"),
    "es-MX": Region("Español (México)", "America/Mexico_City", "MXN"),
    "en-US": Region("English (United States)", "America/New_York", "USD"),
}
DEFAULT_LOCALE = "es-CL"

_timezones = cache(zoneinfo.available_timezones)
_currencies = cache(list_currencies)


def locale_choices() -> list[tuple[str, str]]:
    return [(locale, region.label) for locale, region in REGIONS.items()]


def nearest_locale(language_tag: str) -> str:
    """The locale for someone known only by the language of their app or browser."""
    tag = language_tag.lower()
    if tag.startswith("es-mx"):
        return "es-MX"
    return DEFAULT_LOCALE if not tag or tag.startswith("es") else "en-US"


def city_zones() -> list[str]:
    """Those to offer in a list: Area/City, without aliases such as US/Eastern or Etc/GMT+3."""
    areas = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")
    return [zone for zone in _timezones() if zone.partition("/")[0] in areas]


def is_currency(code: str) -> bool:
    return code in _currencies()


def validate_currency(code: str) -> None:
    if not is_currency(code):
        raise ValidationError(_("Use a currency's ISO code, such as CLP, MXN or USD."))


def validate_timezone(name: str) -> None:
    if name not in _timezones():
        raise ValidationError(_("Use a time zone's name, such as America/Santiago."))
