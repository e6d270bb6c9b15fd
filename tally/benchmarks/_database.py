"""Fills the benchmark's database in bulk, and compares it with itself at a smaller size."""

from collections.abc import Callable, Iterator
from itertools import product
from uuid import uuid4

from django.conf import settings
from django.db import connection, models

_NUMBERS = (
    "WITH RECURSIVE each_row(n) AS (SELECT CAST(%s AS bigint) UNION ALL SELECT n + 1 FROM each_row WHERE n + 1 < %s)"
)


def in_turns(fill: Callable[[int, int], None], small: int, large: int, *, rounds: int) -> Iterator[int]:
    """Makes a database of each size, with `fill(first, end)`. Each size that this gives is then the one in use.

    They take turns, so that a busy spell on the machine slows both.
    """
    files = {small: str(settings.DATA_DIR / f"{uuid4()}.sqlite3"), large: connection.settings_dict["NAME"]}
    fill(0, small)
    copy_to(files[small])
    fill(small, large)
    for _, size in product(range(rounds), files):
        connection.close()
        connection.settings_dict["NAME"] = files[size]
        yield size


def copy_to(path: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [path])


def insert_numbered(table: type[models.Model], numbers: range, **given: str) -> None:
    """A row for each number `n`. `given` has SQL for some columns, and the rest take their defaults."""
    if not numbers:
        return
    fields = table._meta.concrete_fields
    rest = [each for each in fields if each.column not in given and not (each.primary_key or each.null)]
    defaults = [each.get_db_prep_save(each.get_default(), connection) for each in rest]
    columns = ", ".join([*given, *(str(each.column) for each in rest)])
    values = ", ".join([*given.values(), *["%s"] * len(rest)])
    with connection.cursor() as cursor:
        statement = f"INSERT INTO {table._meta.db_table} ({columns}) {_NUMBERS} SELECT {values} FROM each_row"
        cursor.execute(statement, [numbers.start, numbers.stop, *defaults])
