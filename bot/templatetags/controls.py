"""The controls of the web app's forms. Each takes a name, a label and a value. Other arguments become attributes."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from babel.numbers import format_decimal
from django import template
from django.forms.utils import flatatt
from django.template import Context
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from bot.web.app.labels import LABELS
from finance import categories
from finance.models import Account, Category
from finance.money import Money, decimals

register = template.Library()

_CONTROL = "web/parts/control.html"
_COMMON_CURRENCIES = ("CLP", "MXN", "USD", "EUR", "CLF", "ARS", "BRL", "CAD", "COP", "GBP", "JPY", "PEN")


class _Option(NamedTuple):
    value: object
    label: object
    is_chosen: bool
    attributes: str = ""


@register.filter
def label(value: str, kind: str) -> object:
    return LABELS[kind][value]


@register.filter
def differs(one: object, other: object) -> bool:
    return one != other


@register.filter
def unsigned(money: object) -> Money | None:
    return Money(abs(money.minor), money.currency) if isinstance(money, Money) else None


@register.filter
def places(currency: str) -> str:
    return str(decimals(currency))


@register.inclusion_tag(_CONTROL, name="input")
def text_input(name: str, label: str, value: object = "", **more: Any) -> dict[str, Any]:
    shown = "" if value is None else str(value)
    return _control(name, label, {"maxlength": 100 * ("type" not in more), "value": shown} | more)


@register.inclusion_tag(_CONTROL)
def textarea(name: str, label: str, value: str | None = "", *, maxlength: int, **more: Any) -> dict[str, Any]:
    """Unless it is required, it is sent even when it is empty."""
    attributes = {"rows": 3, "maxlength": maxlength, "data_blank": not more.get("required")} | more
    return _control(name, label, attributes) | {"text": value or "", "is_textarea": True}


@register.inclusion_tag(_CONTROL)
def day_of_month(name: str, label: str, value: int | None = None, **more: Any) -> dict[str, Any]:
    return text_input(name, label, value, type="number", min="1", max=31, inputmode="numeric", **more)


@register.inclusion_tag(_CONTROL)
def tick(name: str, label: str, is_on: bool = False, **more: Any) -> dict[str, Any]:
    return _control(name, label, {"type": "checkbox", "checked": bool(is_on)} | more) | {"is_tick": True}


@register.inclusion_tag(_CONTROL, takes_context=True)
def amount(context: Context, name: str, label: str, value: object = None, **more: Any) -> dict[str, Any]:
    """It is sent in minor units if its name says so. An integer is in the book's minor unit."""
    voice = context["voice"]
    money = Money(value, voice.currency) if isinstance(value, int) else value if isinstance(value, Money) else None
    digits = decimals(money.currency if money else voice.currency)
    pattern = f"#,##0.{('#' if digits > 3 else '0') * digits}".rstrip(".")
    shown = _number(voice.locale, -money.major if more.get("data_negated") else money.major, pattern) if money else ""
    sent = {"data_as": "minor" if name.endswith("_minor") else "decimal", "data_places": str(digits)}
    return text_input(name, label, shown, **{"inputmode": "decimal", "maxlength": 24} | sent | more)


@register.inclusion_tag(_CONTROL, takes_context=True)
def number(context: Context, name: str, label: str, value: object = None, *, digits: int, **more: Any) -> Any:
    """A rate or a percentage."""
    shown = _number(context["voice"].locale, value, "0.#######") if isinstance(value, Decimal) else ""
    return text_input(name, label, shown, inputmode="decimal", data_as="decimal", data_places=digits, **more)


@register.inclusion_tag(_CONTROL)
def select(name: str, label: str, choices: str | Mapping[Any, object], value: object = "", **more: Any) -> Any:
    """`choices` may be the name of one of LABELS."""
    known = LABELS[choices] if isinstance(choices, str) else choices
    return _select(name, label, [_Option(key, text, key == value) for key, text in known.items()], more)


@register.inclusion_tag(_CONTROL, takes_context=True)
def category(context: Context, name: str, label: str, value: object = None, *, side: str = "", **more: Any) -> Any:
    """`side` is "income" or "spending". Children follow their parent, unless `only_parents` leaves them out."""
    in_use = categories.in_use(context["book"], income={"income": True, "spending": False}.get(side))
    by_id = {each.pk: each for each in in_use}
    if more.pop("only_parents", False):
        in_use = [each for each in in_use if not each.parent_id]
    if isinstance(value, Category) and value.removed_at:
        in_use.append(value)

    def place(each: Category) -> tuple[bool, str, bool, str]:
        top = by_id.get(each.parent_id or 0, each)
        return each.is_income, top.folded_name, top != each, each.folded_name

    options = [
        _Option(each.name, f"\u2003{each.name}" if each.parent_id else each.name, value in (each, each.name))
        for each in sorted(in_use, key=place)
    ]
    return _select(name, label, options, more)


@register.inclusion_tag(_CONTROL, takes_context=True)
def account(context: Context, name: str, label: str, value: object = None, *, kinds: str = "", **more: Any) -> Any:
    """Its kind is sent beside its name, unless `by_name` says that the route takes none."""
    offered = [each for each in context["book"].accounts.all() if not kinds or each.kind in kinds.split()]
    offered = [each for each in offered if not each.removed_at and each != more.get("without")]
    if isinstance(value, Account) and value not in offered:
        offered.append(value)
    has_kind = not more.pop("by_name", False)
    more.pop("without", None)
    options = [
        _Option(each.name, each.name, value in (each, each.name), _attributes({"data_kind": has_kind and each.kind}))
        for each in offered
    ]
    return _select(name, label, options, more)


@register.inclusion_tag(_CONTROL, takes_context=True)
def currency(context: Context, label: str, value: str = "", **more: Any) -> dict[str, Any]:
    own = context["book"].currency
    codes = [code for code in dict.fromkeys([own, value or own, *_COMMON_CURRENCIES]) if code != more.get("without")]
    has_places = not more.pop("without", None)
    options = [
        _Option(
            code,
            "UF" if code == "CLF" else code,
            code == (value or own),
            _attributes({"data_places": has_places and places(code)}),
        )
        for code in codes
    ]
    return _select("currency", label, options, more)


@register.simple_block_tag
def sheet(content: str, id: str, title: str, path: str, row_id: object = None, **more: Any) -> SafeString:
    """A form in a dialog, which posts to `path`. With a row's id, it changes that row and offers to remove it."""
    address = f"{path}/{row_id}" if row_id else path
    dialog = {
        "id": f"{id}-{row_id}" if row_id else id,
        "title": title,
        "content": content,
        "submit": more.pop("submit", _("Save")),
        "remove": row_id and more.pop("removable", True) and address,
        "removed": more.pop("removed", _("Removed.")),
    }
    more.pop("removable", None)
    attributes = _attributes({"data_api": f"{'PATCH' if row_id else 'POST'} {address}"} | more)
    return render_to_string("web/parts/sheet.html", dialog | {"attributes": attributes})


def _select(name: str, label: str, options: Iterable[_Option], more: dict[str, Any]) -> dict[str, Any]:
    blank = [_Option("", more.pop("blank"), False)] if "blank" in more else []
    return _control(name, label, more) | {"options": [*blank, *options], "is_select": True}


def _control(name: str, label: str, more: dict[str, Any]) -> dict[str, Any]:
    around = {"label": label, "hint": more.pop("hint", ""), "half": more.pop("half", False)}
    # Going back, a browser would otherwise fill a control with what another row's held.
    return around | {"attributes": _attributes({"name": name, "autocomplete": "off"} | more)}


def _attributes(given: Mapping[str, Any]) -> str:
    return flatatt({name.replace("_", "-"): value for name, value in given.items() if value})


def _number(locale: str, value: Decimal, pattern: str) -> str:
    return format_decimal(value + 0, pattern, locale=locale.replace("-", "_"))  # adding drops the sign of a zero
