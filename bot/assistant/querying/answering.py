"""Runs a question on a source."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.db.models import Avg, Count, F, Max, Min, OrderBy, Q, QuerySet, Sum, Value, lookups

from accounts.errors import Invalid
from bot.assistant.querying import filtering
from bot.assistant.querying.columns import Column, Kind, Source, flag
from bot.assistant.querying.question import Aggregate, Question
from finance import names
from finance.access import Access
from finance.money import round_minor

_FUNCTIONS = {"count": Count, "sum": Sum, "avg": Avg, "min": Min, "max": Max}
_FIGURES = (Kind.NUMBER, Kind.MONEY)
_PLACES_OF_A_MEAN = 4


@dataclass(frozen=True)
class Answer:
    columns: Mapping[str, Column]
    rows: list[dict[str, Any]]
    has_more: bool
    is_outside: bool


def answer(access: Access, source: Source, question: Question) -> Answer:
    rows = source.rows.filter(filtering.condition(access, source, question.filters))
    is_summary = bool(question.aggregate or question.group_by)
    columns, found = (_groups if is_summary else _rows)(access, source, question, rows)
    page = found[: question.limit]
    has_text = any(column.kind == Kind.TEXT for column in columns.values())
    is_outside = source.has_outside_names or (has_text and any(row["outside"] for row in page))
    return Answer(columns, [_shown(access, columns, row) for row in page], len(found) > len(page), is_outside)


_Found = tuple[dict[str, Column], list[dict[str, Any]]]


def _rows(access: Access, source: Source, question: Question, rows: QuerySet[Any]) -> _Found:
    wanted = [source.named(name, "fields") for name in question.fields] or list(source.columns)
    columns = _with_currencies(source, wanted)
    order = [each for sort in question.sort for each in _order(access, source, sort)]
    selected = _selected(columns, _aliases(columns))
    rows = rows.order_by(*order, *source.order).values(**selected, outside=flag(source.outside))
    return columns, _page(rows, question)


def _groups(access: Access, source: Source, question: Question, rows: QuerySet[Any]) -> _Found:
    """Money is always grouped by its currency too."""
    aggregates = dict(_aggregated(source, each) for each in question.aggregate or [Aggregate(function="count")])
    apart = [column.currency for column in aggregates.values() if column.currency]
    by = [source.named(name, "group_by") for name in question.group_by]
    keys = _with_currencies(source, [*by, *(source.never_added_across if apart else ()), *apart])
    if clash := keys.keys() & aggregates.keys():
        raise Invalid(f"{min(clash)} cannot be both grouped by and aggregated.", field="group_by")
    columns = keys | aggregates
    aliases = _aliases(columns)
    by_alias = {name: replace(each, value=F(aliases[name]), or_else_day=None) for name, each in columns.items()}
    summary = replace(source, columns=_also_by_field(by_alias, question.aggregate))
    order = [each for sort in question.sort for each in _order(access, summary, sort)]
    # With no keys, the constant makes one group of all the rows.
    grouped = rows.values(everything=Value(1), **_selected(keys, aliases))
    grouped = grouped.annotate(**_selected(aggregates, aliases), outside=Max(flag(source.outside)))
    return columns, _page(grouped.order_by(*order, *(aliases[name] for name in keys)), question)


def _aggregated(source: Source, aggregate: Aggregate) -> tuple[str, Column]:
    function = aggregate.function
    if function == "count" and aggregate.field in (None, "*"):
        return function, Column(Kind.NUMBER, Count("pk"))
    name = source.named(aggregate.field or "", "aggregate")
    column = source.columns[name]
    value = _FUNCTIONS[function](column.value)
    if function == "count":
        return f"count_{name}", Column(Kind.NUMBER, value)
    if column.kind not in (_FIGURES if function in ("sum", "avg") else (*_FIGURES, Kind.DATE, Kind.TIME)):
        raise Invalid(f"There is no {function} of a field of type {column.kind}.", field="aggregate")
    if function == "avg" and column.kind == Kind.NUMBER and not column.places:
        return f"avg_{name}", Column(Kind.NUMBER, value * 10**_PLACES_OF_A_MEAN, _PLACES_OF_A_MEAN)
    return f"{function}_{name}", replace(column, value=value)


def _also_by_field(columns: dict[str, Column], aggregates: Iterable[Aggregate]) -> dict[str, Column]:
    """So that groups may be sorted by "amount" as well as by "sum_amount"."""
    known = {names.fold(name): column for name, column in columns.items()}
    full_names = {each.field: names.fold(f"{each.function}_{each.field}") for each in aggregates if each.field}
    return columns | {
        short: known[full] for short, full in full_names.items() if full in known and short not in columns
    }


def _with_currencies(source: Source, wanted: Iterable[str]) -> dict[str, Column]:
    """An amount never comes without its currency."""
    return {each: source.columns[each] for name in wanted for each in (name, source.columns[name].currency) if each}


def _order(access: Access, source: Source, sort: str) -> list[Any]:
    """Amounts are ranked within their currency, and the book's comes first."""
    column = source.columns[source.named(sort.removeprefix("-"), "sort")]
    keys = [column.value] if column.or_else_day is None else [column.day_in(access.user.timezone), column.value]
    order = [OrderBy(key, descending=sort.startswith("-"), nulls_last=True) for key in keys]
    if not column.currency:
        return order
    currency = source.columns[column.currency].value
    return [flag(Q(lookups.Exact(currency, access.book.currency))).desc(), currency.asc(nulls_last=True), *order]


def _aliases(columns: Mapping[str, Column]) -> dict[str, str]:
    """The query numbers its columns, since a collection's field may have any name."""
    return {name: f"c{position}" for position, name in enumerate(columns)}


def _selected(columns: Mapping[str, Column], aliases: Mapping[str, str]) -> dict[str, Any]:
    return {aliases[name]: column.value for name, column in columns.items()}


def _page(rows: QuerySet[Any, Any], question: Question) -> list[dict[str, Any]]:
    return list(rows[question.offset : question.offset + question.limit + 1])


def _shown(access: Access, columns: Mapping[str, Column], row: Mapping[str, Any]) -> dict[str, Any]:
    stored = {name: row[alias] for name, alias in _aliases(columns).items()}
    stored |= {name: round_minor(Decimal(mean)) for name, mean in stored.items() if isinstance(mean, float)}
    return {name: each.shown(stored[name], stored.get(each.currency), access.user) for name, each in columns.items()}
