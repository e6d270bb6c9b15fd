"""Inserts rows in a fraction of the time that `save` and `bulk_create` spend on writing the statement.

It is for the few rows that every message adds. An import's thousands of rows go through `finance.bulk`.
Like `bulk_create`, it calls no `save` method and sends no signal.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, connection, connections, models, transaction

from accounts.prepared import Repeated
from accounts.rows import stored_as_they_are

_USUAL_ROWS = 2  # a message and its reply


class _Table(NamedTuple):
    fields: list[tuple["models.Field[Any, Any]", frozenset[type]]]  # each with the types that need no conversion
    start: str
    one_row: str
    end: str


def insert(rows: Sequence[models.Model]) -> None:
    """New rows of one model, whose key is a counter. Each gets its id. What they point to must be saved already."""
    if not rows:
        return
    database, table = connections[DEFAULT_DB_ALIAS], _table_of(type(rows[0]))
    values = [
        value
        if type(value := getattr(row, field.attname)) in plain_types
        else field.get_db_prep_save(field.pre_save(row, True), database)
        for row in rows
        for field, plain_types in table.fields
    ]
    sql = f"{table.start} {', '.join([table.one_row] * len(rows))} {table.end}"
    with transaction.mark_for_rollback_on_error(), database.cursor() as cursor:
        cursor.execute(Repeated(sql) if len(rows) <= _USUAL_ROWS else sql, values)
        for row, (key,) in zip(rows, sorted(cursor.fetchall()), strict=True):
            row.pk, row._state.adding, row._state.db = key, False, DEFAULT_DB_ALIAS


@cache
def _table_of(model: type[models.Model]) -> _Table:
    meta, quoted = model._meta, connection.ops.quote_name
    fields = [field for field in meta.concrete_fields if not field.primary_key]
    return _Table(
        fields=[(field, frozenset() if _stamps_itself(field) else stored_as_they_are(field)) for field in fields],
        start=f"INSERT INTO {quoted(meta.db_table)} ({', '.join(quoted(str(each.column)) for each in fields)}) VALUES",
        one_row=f"({', '.join(['%s'] * len(fields))})",
        end=f"RETURNING {quoted(str(meta.pk.column))}",
    )


def _stamps_itself(field: "models.Field[Any, Any]") -> bool:
    return isinstance(field, models.DateField) and (field.auto_now or field.auto_now_add)
