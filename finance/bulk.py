"""Many rows at once, without the ORM's work for each value. On SQLite that is time that every other writer waits."""

import json
from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any

from django.db import connections, models, transaction
from django.db.models.expressions import RawSQL

from accounts.rows import is_plain

_ROWS_ON_SQLITE, _ROWS_ON_POSTGRESQL = 25, 1000  # to a statement

_Values = list[tuple[Any, ...]]


def among(numbers: Collection[int]) -> RawSQL:
    """For an `__in` lookup with hundreds of them."""
    return RawSQL(_placeholders(len(numbers)) or "NULL", tuple(numbers))


def insert(model: type[models.Model], rows: Sequence[Mapping[str, Any]], **shared: Any) -> list[int]:
    """Gives the new rows' ids. The rows all name the same columns, with a foreign key as `account_id`.

    Any other column has its `shared` value, or else its default, which is worked out once for all the rows.
    """
    if not rows:
        return []
    database = connections["default"]
    fields = [field for field in model._meta.fields if not field.primary_key]
    if unknown := {*rows[0], *shared} - {field.attname for field in fields}:
        raise TypeError(f"{model.__name__} has no column {min(unknown)}.")

    def stored(field: "models.Field[Any, Any]") -> list[Any]:
        name = field.attname
        if name not in rows[0]:
            return [field.get_db_prep_save(shared.get(name, field.get_default()), database)] * len(rows)
        values = [row[name] for row in rows]
        if is_plain(field):
            return values
        if isinstance(field, models.JSONField):
            return list(map((field.encoder or json.JSONEncoder)().encode, values))
        prepared = {value: field.get_db_prep_value(value, database, prepared=True) for value in set(values)}
        return [prepared[value] for value in values]

    columns = {database.ops.quote_name(str(field.column)): stored(field) for field in fields}
    # SQLite's driver is slowest with None, and a column that is left out is null.
    columns = {name: values for name, values in columns.items() if values.count(None) < len(rows)}
    opening = f"INSERT INTO {database.ops.quote_name(model._meta.db_table)} ({', '.join(columns)})"
    values = list(zip(*columns.values(), strict=True))
    with transaction.atomic(savepoint=False), database.cursor() as cursor:
        if database.vendor == "sqlite":
            return _insert_on_sqlite(cursor, opening, values)
        ids = []
        for some in _groups(values, _ROWS_ON_POSTGRESQL):
            cursor.execute(f"{opening} {_values_clause(some)} RETURNING id", list(chain(*some)))
            ids += sorted(pk for (pk,) in cursor.fetchall())
        return ids


def _insert_on_sqlite(cursor: Any, opening: str, values: _Values) -> list[int]:
    """A short statement is compiled once and run many times, which leaves no way to return the ids.

    They follow each other, since the transaction holds the only write lock.
    """
    *full, last = _groups(values, _ROWS_ON_SQLITE)
    for groups in filter(None, (full, [last])):
        cursor.executemany(f"{opening} {_values_clause(groups[0])}", [list(chain(*some)) for some in groups])
    [last_id] = cursor.execute("SELECT last_insert_rowid()").fetchone()
    return list(range(last_id - len(values) + 1, last_id + 1))


def _groups(values: _Values, size: int) -> list[_Values]:
    return [values[start : start + size] for start in range(0, len(values), size)]


def _values_clause(values: _Values) -> str:
    return "VALUES " + ", ".join([f"({_placeholders(len(values[0]))})"] * len(values))


def _placeholders(count: int) -> str:
    return ", ".join(["%s"] * count)
