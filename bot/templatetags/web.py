"""How the web app's templates write money, days, icons and links to entries."""

from datetime import date
from functools import cache
from urllib.parse import urlencode

from babel.dates import format_skeleton
from django import template
from django.template import Context
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from lucide.templatetags.lucide import lucide

from bot.replies import Voice
from finance.models import Category
from finance.money import Money
from finance.totals import Total

register = template.Library()

_ICONS = {
    "groceries": "shopping-cart",
    "food": "utensils",
    "transport": "bus",
    "health": "heart-pulse",
    "entertainment": "ticket",
    "shopping": "shopping-bag",
    "personal_care": "scissors",
    "pets": "paw-print",
    "travel": "plane",
    "gifts": "gift",
    "housing": "house",
    "utilities": "plug",
    "education": "graduation-cap",
    "subscriptions": "tv",
    "debt": "hand-coins",
    "donations": "heart-handshake",
    "savings": "piggy-bank",
    "other": "circle-dashed",
    "salary": "briefcase",
    "other_income": "coins",
}
_ACCOUNT_ICONS = {"bank": "landmark", "cash": "banknote", "card": "credit-card", "loan": "hand-coins", "person": "user"}
_HUES = 12
_NEAR_DAYS = 180


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    """Any of Lucide's, by its name."""
    return SafeString(lucide(name, size=20, aria_hidden="true", **{"class": "glyph"}))


@register.inclusion_tag("web/parts/badge.html")
def category_badge(category: Category | None) -> dict[str, object]:
    """With no category, a transfer's."""
    if not category:
        return {"name": "arrow-left-right"}
    top = category.parent if category.parent_id and not category.key else category
    key = top.key if top else ""
    return {"name": _ICONS.get(key, "tag"), "hue": None if key == "other" else hue(category)}


@register.inclusion_tag("web/parts/badge.html")
def account_badge(kind: str) -> dict[str, object]:
    return {"name": _ACCOUNT_ICONS[kind]}


@register.filter
def hue(category: Category) -> int:
    """A category keeps its colour on every page, and a child has its parent's."""
    number = list(_ICONS).index(category.key) if category.key else category.parent_id or category.pk
    return (150 + number * 5 % _HUES * 360 // _HUES) % 360 or 360


@register.simple_tag(takes_context=True)
def money(context: Context, amount: int | Money | Total, unsigned: bool = False) -> str:
    """An integer is in the book's minor unit. A total's amounts that have no rate are listed beside it."""
    voice: Voice = context["voice"]
    if isinstance(amount, Total):
        parts = [*([amount.amount] if amount.amount.minor or not amount.unconverted else []), *amount.unconverted]
    else:
        parts = [Money(amount, voice.currency) if isinstance(amount, int) else amount]
    return " + ".join(voice.money(Money(abs(each.minor), each.currency) if unsigned else each) for each in parts)


@register.simple_tag(takes_context=True)
def day(context: Context, value: date, skeleton: str = "") -> str:
    """By a CLDR skeleton, or else as "today" or "4 Mar", with its year when that is in doubt."""
    voice: Voice = context["voice"]
    distance = (value - voice.today).days
    if not skeleton and (near := {-1: _("yesterday"), 0: _("today"), 1: _("tomorrow")}.get(distance)):
        return near
    is_plain = value.year == voice.today.year or abs(distance) < _NEAR_DAYS
    wanted = skeleton or ("MMMd" if is_plain else "yMMMd")
    return format_skeleton(wanted, value, locale=voice.locale.replace("-", "_"))


@register.simple_tag
def entries_url(**filters: object) -> str:
    return f"/entries?{urlencode({name: value for name, value in filters.items() if value})}"


@register.simple_tag
def percent(part: int, whole: int) -> int:
    """For a bar's length, so never below 0 or above 100."""
    return max(0, min(100, round(100 * part / whole))) if whole > 0 else 100 * (part > 0)


@register.simple_tag(takes_context=True)
def example(context: Context, tool: str) -> str:
    """Something to say in the chat that reaches this tool."""
    voice: Voice = context["voice"]
    return voice.say(f"example.{tool}")
