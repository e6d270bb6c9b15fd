"""The user's lists, one at a time."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from bot.assistant import cells, collections
from bot.assistant.models import CollectionRow
from bot.web.app.shell import Visit, page
from finance.money import Money

_ON_A_PAGE = 50
_NEW_FIELDS = 4
_TYPES = {"text": _("Text"), "money": _("Money"), "number": _("Number"), "date": _("Date"), "boolean": _("Yes or no")}


class _Cell(NamedTuple):
    field: cells.Field
    value: Any
    money: Money | None


@page
def collections_page(visit: Visit) -> HttpResponse:
    own = list(visit.user.collections.all())
    chosen = next((each for each in own if str(each.pk) == visit.request.GET.get("id")), own[0] if own else None)
    context: dict[str, Any] = {"collections": own, "chosen": chosen, "types": _TYPES, "new_fields": range(_NEW_FIELDS)}
    context["longest_description"] = collections.LONGEST_DESCRIPTION
    if chosen:
        fields, shown = cells.fields_of(chosen), visit.page_of(chosen.rows.all(), _ON_A_PAGE)
        context |= {"page": shown, "rows": [(row, _cells(fields, row)) for row in shown]}
        context |= {"blank": _cells(fields, CollectionRow()), "field_names": {each.name: each.name for each in fields}}
    return visit.render("web/assistant/collections.html", context)


def _cells(fields: list[cells.Field], row: CollectionRow) -> list[_Cell]:
    values, found = cells.shown(fields, row.cells), []
    for field in fields:
        value, currency = values[field.name], row.cells.get(field.key + cells.CURRENCY)
        if value is not None and field.type in (cells.Type.NUMBER, cells.Type.MONEY, cells.Type.DATE):
            value = date.fromisoformat(value) if field.type == cells.Type.DATE else Decimal(value)
        found.append(_Cell(field, value, Money(row.cells[field.key], currency) if currency else None))
    return found
