"""The tool that asks typed questions of a user's data."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StringConstraints

from accounts.errors import Invalid, NotFound
from bot.assistant.collections import Values
from bot.assistant.fields import also_named
from bot.assistant.querying import answering, sources
from bot.assistant.querying.columns import Column, Kind, Source
from bot.assistant.querying.question import Filter, Question
from bot.tools.assistant.managing import manages, needed
from bot.tools.registry import Data, ToolContext
from bot.tools.traits import Limits
from finance.fields import RowId

_OTHER_NAMES = {"select": "query", "read": "query", "list": "query", "create": "insert"}
_SOURCES = "transactions, accounts, categories, chats, settings. Writable: profile, contacts, events, jobs, a list."


class QueryCall(Question):
    source: Annotated[
        Annotated[str, StringConstraints(max_length=120)] | None,
        also_named("source", "table", "collection", description=_SOURCES),
    ] = None
    action: Annotated[
        Literal["query", "describe", "insert", "update", "delete"],
        BeforeValidator(lambda name: _OTHER_NAMES.get(str(name), name)),
        Field(description="describe lists the fields."),
    ] = "query"
    id: RowId | None = None
    values: Annotated[Values | None, also_named("values", "data")] = None

    @property
    def narrowed(self) -> Question:
        by_id = [Filter(field="id", value=self.id)] if self.id else []
        return self.model_copy(update={"filters": [*self.filters, *by_id]})


def _preview(context: ToolContext, given: QueryCall) -> Data:
    source = _writable(context, given)
    if given.action == "insert":
        return {"subject": source.name}
    row = _only_row(context, source, given.narrowed).rows[0]
    label = next((row[name] for name, column in source.columns.items() if column.kind == Kind.TEXT and row[name]), "")
    return {"subject": " › ".join(filter(None, [source.name, label]))}


@manages(
    reading_actions=("query", "describe", "select", "read", "list"), limits=Limits(60, 600, 5_000), preview=_preview
)
def query_data(context: ToolContext, given: QueryCall) -> Data:
    """Filter, sort, group and total the user's own data, or change one row of it."""
    if given.action == "describe":
        found = [sources.find(context, given.source)] if given.source else sources.every(context)
        return {"action": given.action, "sources": [_described(each) for each in found]}
    if given.action == "query":
        source = sources.find(context, needed(given.source, "source"))
        return _answered(given, source, answering.answer(context, source, given.narrowed))
    source = _writable(context, given)
    return _answered(given, source, _write(context, source, given))


def _writable(context: ToolContext, given: QueryCall) -> Source:
    source = sources.find(context, needed(given.source, "source"))
    if not getattr(source.writer, given.action, None):
        kind = "can only be read or updated" if source.writer else "is read-only here"
        raise Invalid(f"The source {source.name} {kind}.", field="source", reason="read_only_source")
    return source


def _write(context: ToolContext, source: Source, given: QueryCall) -> answering.Answer:
    """The row as it now is, or as it was before it was deleted."""
    write = getattr(source.writer, given.action)  # which `_writable` has found to be there
    if given.action == "insert":
        id = write(needed(given.values, "values"))
    else:
        before = _only_row(context, source, given.narrowed)
        id = before.rows[0]["id"]
        if given.action == "delete":
            write(id)
            return before
        write(id, needed(given.values, "values"))
    return _only_row(context, source, Question(filters=[Filter(field="id", value=id)]))


def _only_row(context: ToolContext, source: Source, question: Question) -> answering.Answer:
    """A write changes one row, so that a loose filter cannot empty a source."""
    if not question.filters and source.writer and source.writer.insert:
        raise Invalid("Give the id of the row, or filters that only it fits.", field="id")
    found = answering.answer(context, source, Question(filters=question.filters, limit=1))
    if not found.rows:
        raise NotFound("No row of yours fits.", field="id", what="row")
    if found.has_more:
        raise Invalid("More than one row fits. Give the id of one.", field="filters")
    return found


def _answered(given: QueryCall, source: Source, answer: answering.Answer) -> Data:
    return {
        "action": given.action,
        "source": source.name,
        "rows": answer.rows,
        "has_more": answer.has_more,
        "fields": [_field(name, column) for name, column in answer.columns.items()],
        "is_outside": answer.is_outside,
    }


def _described(source: Source) -> Data:
    fields = [_field(name, column) for name, column in source.columns.items()]
    return {
        "name": source.name,
        "writable": bool(source.writer),
        "fields": fields,
        "is_outside": source.has_outside_names,
    }


def _field(name: str, column: Column) -> Data:
    described = {"name": name, "type": Kind.TEXT if column.kind == Kind.CODE else column.kind}
    return described | ({"currency_in": column.currency} if column.currency else {})
