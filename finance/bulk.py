"""Many rows at once, without the ORM's work for each value. On SQLite that is time that every other writer waits."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from itertools import chain, repeat
from typing import Any

from django.db import connections, models, transaction
from django.db.models.expressions import RawSQL

_MOST_VALUES = 30_000  # in one statement: PostgreSQL takes 65,535
_STORED_AS_THEY_ARE = (models.IntegerField, models.CharField, models.TextField, models.BooleanField, models.ForeignKey)


def among(numbers: Collection[int]) -> RawSQL:
    """For an `__in` lookup with hundreds of them."""
    return RawSQL(_placeholders(len(numbers)) or "NULL", tuple(numbers))


@transaction.atomic(savepoint=False)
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

    def stored(field: "models.Field[Any, Any]") -> Iterable[Any]:
        name = field.attname
        if name not in rows[0]:
            return repeat(field.get_db_prep_save(shared.get(name, field.get_default()), database), len(rows))
        if isinstance(field, _STORED_AS_THEY_ARE):
            return [row[name] for row in rows]
        if isinstance(field, models.JSONField):
            return map((field.encoder or json.JSONEncoder)().encode, (row[name] for row in rows))
        prepared = cache(lambda value: field.get_db_prep_save(value, database))
        return [prepared(row[name]) for row in rows]

    quoted = database.ops.quote_name
    opening = f"INSERT INTO {quoted(model._meta.db_table)} ({', '.join(quoted(str(each.column)) for each in fields)})"
    values = list(zip(*map(stored, fields), strict=True))
    with database.cursor() as cursor:
        return (_insert_on_sqlite if database.vendor == "sqlite" else _insert_on_postgresql)(cursor, opening, values)


def _insert_on_sqlite(cursor: Any, opening: str, values: list[tuple[Any, ...]]) -> list[int]:
    """One short statement, compiled once. The transaction holds the only write lock, so the ids follow each other."""
    cursor.executemany(f"{opening} VALUES ({_placeholders(len(values[0]))})", values)
    [last] = cursor.execute("SELECT last_insert_rowid()").fetchone()
    return list(range(last - len(values) + 1, last + 1))


def _insert_on_postgresql(cursor: Any, opening: str, values: list[tuple[Any, ...]]) -> list[int]:
    one_row, step = f"({_placeholders(len(values[0]))})", _MOST_VALUES // len(values[0])
    ids = []
    for start in range(0, len(values), step):
        some = values[start : start + step]
        cursor.execute(f"{opening} VALUES {', '.join([one_row] * len(some))} RETURNING id", list(chain(*some)))
        ids += sorted(pk for (pk,) in cursor.fetchall())
    return ids


def _placeholders(count: int) -> str:
    return ", ".join(["%s"] * count)
