"""How the web app's templates write money, days, icons and links to entries."""

from datetime import date
from decimal import Decimal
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

# Each built-in category's icon and hue. With a hue of 0 it is grey.
_LOOKS = {
    "groceries": ("shopping-cart", 145),
    "food": ("utensils", 55),
    "transport": ("bus", 250),
    "health": ("heart-pulse", 15),
    "entertainment": ("ticket", 320),
    "shopping": ("shopping-bag", 290),
    "personal_care": ("scissors", 345),
    "pets": ("paw-print", 80),
    "travel": ("plane", 215),
    "gifts": ("gift", 360),
    "housing": ("house", 195),
    "utilities": ("plug", 95),
    "education": ("graduation-cap", 270),
    "subscriptions": ("tv", 305),
    "debt": ("hand-coins", 35),
    "donations": ("heart-handshake", 350),
    "savings": ("piggy-bank", 170),
    "other": ("circle-dashed", 0),
    "salary": ("briefcase", 160),
    "other_income": ("coins", 130),
}
_ACCOUNT_ICONS = {"bank": "landmark", "cash": "banknote", "card": "credit-card", "loan": "hand-coins", "person": "user"}
_HUE_STEP = 137  # near the golden angle, so that one's own categories differ from their neighbours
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
    name, tint = _look(category)
    return {"name": name, "hue": tint}


@register.inclusion_tag("web/parts/badge.html")
def account_badge(kind: str) -> dict[str, object]:
    return {"name": _ACCOUNT_ICONS[kind]}


@register.filter
def hue(category: Category) -> int:
    return _look(category)[1]


def _look(category: Category) -> tuple[str, int]:
    """A category keeps its look on every page, and a child has its parent's."""
    top = category if category.key else category.parent or category
    return _LOOKS.get(top.key) or ("tag", top.pk * _HUE_STEP % 360 + 1)


@register.simple_tag(takes_context=True)
def percentage(context: Context, value: Decimal) -> str:
    return f"{context['voice'].number(str(value))}%"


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
