"""Inserts many rows in a fraction of `bulk_create`'s time, which on SQLite is time that every other writer waits."""

from collections.abc import Sequence
from typing import Any

from django.db import connections, models

_MOST_VALUES = 30_000  # in one statement: SQLite takes 32,766
_STORED_AS_THEY_ARE = (models.IntegerField, models.CharField, models.TextField, models.BooleanField, models.ForeignKey)


def insert(rows: Sequence[models.Model]) -> None:
    """New rows of one model, whose foreign keys are integers and are set. Each gets its id."""
    if not rows:
        return
    database, meta = connections["default"], rows[0]._meta
    fields = [field for field in meta.fields if not field.primary_key]

    def column(field: "models.Field[Any, Any]", some: Sequence[models.Model]) -> list[Any]:
        values = [getattr(row, field.attname) for row in some]
        is_plain = isinstance(field, _STORED_AS_THEY_ARE)
        return values if is_plain else [field.get_db_prep_save(value, database) for value in values]

    table, key, *names = (
        database.ops.quote_name(str(each))
        for each in (meta.db_table, meta.pk.column, *(field.column for field in fields))
    )
    one_row, step = f"({', '.join(['%s'] * len(fields))})", _MOST_VALUES // len(fields)
    with database.cursor() as cursor:
        for start in range(0, len(rows), step):
            some = rows[start : start + step]
            cursor.execute(
                f"INSERT INTO {table} ({', '.join(names)}) VALUES {', '.join([one_row] * len(some))} RETURNING {key}",
                [value for row in zip(*(column(field, some) for field in fields), strict=True) for value in row],
            )
            for row, (pk,) in zip(some, sorted(cursor.fetchall()), strict=True):
                row.pk, row._state.adding = pk, False
