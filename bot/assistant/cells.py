"""A collection's typed values: as a caller gives them, as a row stores them, and as they are shown.

A row is JSON. Numbers and money are integers in it, so that either database compares and adds them exactly.
"""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from accounts.errors import Invalid
from bot.assistant.fields import day_of, read_moment
from bot.assistant.models import Collection
from finance import names
from finance.access import Access
from finance.money import Money, currency_code, decimals

PLACES = 4  # of a number
CURRENCY = "_currency"  # after a money field's name or key

_LONGEST_TEXT = 1_000
_NUMBER = re.compile(r"-?[0-9]{1,11}(\.[0-9]{1,20})?")  # a full collection of them adds up within 64 bits
_FLAGS = {"true": True, "yes": True, "si": True, "1": True, "false": False, "no": False, "0": False}


class Type(StrEnum):
    TEXT = auto()
    NUMBER = auto()
    MONEY = auto()
    DATE = auto()
    BOOLEAN = auto()


class Field(NamedTuple):
    key: str  # Tally's own, so that no name of a caller's is ever part of a query
    name: str
    type: Type
    required: bool = False


def fields_of(collection: Collection) -> list[Field]:
    return [Field(each["key"], each["name"], Type(each["type"]), each["required"]) for each in collection.fields]


def stored(
    access: Access, fields: Sequence[Field], values: Mapping[str, Any], old: Mapping[str, Any]
) -> dict[str, Any]:
    """A row's cells with these values laid over them. A null or a blank empties its cell."""
    # A form names a field by its key, since a name may hold the dots by which forms nest.
    by_key = {f"#{field.key}{end}": field.name + end for field in fields for end in ("", CURRENCY)}
    cells, given = dict(old), {names.fold(by_key.get(name, name)): value for name, value in values.items()}
    for field in fields:
        name = names.fold(field.name)
        currency = given.pop(names.fold(field.name + CURRENCY), None) if field.type == Type.MONEY else None
        if name in given or currency:
            before = shown([field], old)
            value = given.pop(name, before[field.name])
            cells = without(field, cells)
            if value is not None and str(value).strip():
                cells |= _cells(access, field, value, currency or before.get(field.name + CURRENCY))
    if given:
        name = next(iter(given))
        raise Invalid(f"This collection has no field {name!r}.", field="values", reason="no_such_field", name=name)
    if lacking := next((field for field in fields if field.required and field.key not in cells), None):
        raise Invalid(f"{lacking.name} is required.", field=lacking.name, reason="value_required")
    if not cells:
        raise Invalid(_("Fill in at least one field."), field="values", reason="empty_row")
    return cells


def without(field: Field, cells: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in cells.items() if key not in (field.key, field.key + CURRENCY)}


def shown(fields: Sequence[Field], cells: Mapping[str, Any]) -> dict[str, Any]:
    """By name. Numbers and money are decimal strings, and money has its currency beside it."""
    values: dict[str, Any] = {}
    for field in fields:
        values[field.name] = cell = cells.get(field.key)
        if field.type == Type.MONEY:
            values[field.name + CURRENCY] = currency = cells.get(field.key + CURRENCY)
            values[field.name] = None if cell is None else f"{Money(cell, str(currency)).major:f}"
        elif cell is not None and field.type in (Type.NUMBER, Type.BOOLEAN):
            values[field.name] = bool(cell) if field.type == Type.BOOLEAN else unscaled(cell, PLACES)
    return values


def unscaled(scaled: int | Decimal, places: int) -> str:
    return f"{Decimal(scaled).scaleb(-places).normalize():f}"


def read_scaled(value: Any, places: int) -> int:
    """This and the other readers raise ValueError."""
    if not _NUMBER.fullmatch(text := read_text(value)):
        raise ValueError(_("Give a number of up to 11 digits, such as 1250.5."))
    if (scaled := Decimal(text).scaleb(places)) != int(scaled):
        raise ValueError(_("It may have %(places)s decimals at most.") % {"places": places})
    return int(scaled)


def read_money(value: Any, usual_currency: str) -> Money:
    """As in 12.5, "12.50 USD" and "USD 12.50"."""
    words = read_text(value).split()
    code = next((word for word in words if word.isalpha()), usual_currency)
    currency = currency_code(code)
    return Money(read_scaled(" ".join(word for word in words if word != code), decimals(currency)), currency)


def read_flag(value: Any) -> bool:
    if (flag := _FLAGS.get(names.fold(read_text(value)))) is None:
        raise ValueError("Give true or false.")
    return flag


def read_text(value: Any) -> str:
    if not isinstance(value, str | int | float | Decimal) or len(text := str(value).strip()) > _LONGEST_TEXT:
        raise ValueError(_("Give one value, of %(most)s characters at most.") % {"most": _LONGEST_TEXT})
    return text


def _cells(access: Access, field: Field, value: Any, currency: Any) -> dict[str, Any]:
    try:
        match field.type:
            case Type.MONEY:
                money = read_money(value, read_text(currency or access.book.currency))
                return {field.key: money.minor, field.key + CURRENCY: money.currency}
            case Type.NUMBER:
                return {field.key: read_scaled(value, PLACES)}
            case Type.BOOLEAN:
                return {field.key: int(read_flag(value))}
            case Type.DATE:
                return {field.key: date.isoformat(day_of(read_moment(value, access.user), access.user))}
        return {field.key: read_text(value)}
    except ValueError as error:
        raise Invalid(f"{field.name}: {error}", field=field.name, reason="wrong_value") from None
