"""Queries that are turned into SQL once, for the few that every message runs.

Django builds and compiles a queryset each time that it is used, which costs ten times what running it does.

    @prepared
    def _waiting_in(conversation_id: str) -> QuerySet[InboundMessage]:
        return InboundMessage.objects.filter(conversation=conversation_id).order_by("pk")

    _waiting_in("web:1").first()

The function is called once, with stand-ins for its arguments. So it may only hand them to the ORM, and must get the
time, a setting or anything else that changes as an argument. None or a boolean reaches it as itself, and gets SQL of
its own. Any other must have its column's own type: no datetime for a date, and an id for a row.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, wraps
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.models import Expression, Field, Model, QuerySet, Value
from django.db.models.expressions import Combinable
from django.db.models.sql import UpdateQuery
from django.db.models.sql.compiler import SQLCompiler

from accounts import rows

_Arguments = ParamSpec("_Arguments")
_Row = TypeVar("_Row")
_Build = Callable[..., QuerySet[Any, Any]]
_Values = Mapping[int | str, Any]  # an argument is found by its position, and a column by its name

_FIXED = (type(None), bool, Combinable)  # values that are part of the SQL


class Repeated(str):
    """SQL that will be run many times, so that a database which can may keep its plan."""


class _StandIn(Expression):
    """Takes a value's place in a query, and then among the parameters of its SQL."""

    def __init__(self, key: int | str, field: "Field[Any, Any]") -> None:
        super().__init__(output_field=field)
        self.key = key
        self.plain_types = rows.stored_as_they_are(field)

    def as_sql(self, compiler: SQLCompiler, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class _Compiled(NamedTuple):
    sql: Repeated
    stand_ins: list[_StandIn]
    conversions: list[tuple[int, Callable[..., Any], Expression]]  # of a column, by its position
    make: Callable[[rows.Row], Any]

    def parameters(self, values: _Values, connection: Any) -> list[Any]:
        return [
            value
            if type(value := values[each.key]) in each.plain_types
            else each.output_field.get_db_prep_save(value, connection)
            for each in self.stand_ins
        ]

    def item(self, row: list[Any], connection: Any) -> Any:
        for position, convert, column in self.conversions:
            row[position] = convert(row[position], column, connection)
        return self.make(row)


class Prepared(Generic[_Row]):
    """A prepared query with its arguments. Each method runs it."""

    def __init__(self, build: _Build, arguments: tuple[Any, ...]) -> None:
        self._build = build
        self._arguments: _Values = dict(enumerate(arguments))

    def all(self) -> list[_Row]:
        return self._select(limit=None)

    def first(self) -> _Row | None:
        """Unlike a queryset's, it adds no ordering."""
        return next(iter(self._select(limit=1)), None)

    def prefetch(self, owner: Model, relation: str) -> None:
        """Have `owner.relation.all()` give these rows, as `prefetch_related_objects` would."""
        queryset = getattr(owner, relation).get_queryset()
        queryset._result_cache, queryset._prefetch_done = self.all(), True
        vars(owner).setdefault("_prefetched_objects_cache", {})[relation] = queryset

    def update(self, **columns: Any) -> int:
        """Gives the number of rows that matched. A foreign key is given by its id. The query must have no join."""
        values: _Values = dict([*self._arguments.items(), *columns.items()])
        compiled, connection = _compile(_Shape(self._build, values, None)), connections[DEFAULT_DB_ALIAS]
        with transaction.mark_for_rollback_on_error(), connection.cursor() as cursor:
            cursor.execute(compiled.sql, compiled.parameters(values, connection))
            return int(cursor.rowcount)

    def _select(self, limit: int | None) -> list[_Row]:
        compiled, connection = _compile(_Shape(self._build, self._arguments, limit)), connections[DEFAULT_DB_ALIAS]
        with connection.cursor() as cursor:
            cursor.execute(compiled.sql, compiled.parameters(self._arguments, connection))
            return [compiled.item(list(row), connection) for row in cursor.fetchall()]


def prepared(build: Callable[_Arguments, QuerySet[Any, _Row]]) -> Callable[_Arguments, Prepared[_Row]]:
    """Its arguments are passed by position."""

    @wraps(build)
    def with_arguments(*arguments: Any) -> Prepared[_Row]:
        return Prepared(build, arguments)

    return with_arguments  # type: ignore[return-value]


class _Shape:
    """One use of a query. It equals every other use that needs the same SQL."""

    def __init__(self, build: _Build, values: _Values, limit: int | None) -> None:
        self.build, self.values, self.limit = build, values, limit
        kinds = tuple([(key, type(value), isinstance(value, _FIXED) and value) for key, value in values.items()])
        self._identity = (build, limit, kinds)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shape) and self._identity == other._identity


@lru_cache(maxsize=512)
def _compile(shape: _Shape) -> _Compiled:
    values, shape.values = shape.values, {}  # the cache keeps the shape, and must not keep what someone wrote
    arguments = [
        value if isinstance(value, _FIXED) else _StandIn(key, Value(value).output_field)
        for key, value in values.items()
        if isinstance(key, int)
    ]
    queryset = shape.build(*arguments)[: shape.limit]
    query = queryset.query
    if columns := {key: value for key, value in values.items() if isinstance(key, str)}:
        field = queryset.model._meta.get_field
        query = query.chain(UpdateQuery)
        query.add_update_values(  # type: ignore[attr-defined]
            {name: each if isinstance(each, _FIXED) else _StandIn(name, field(name)) for name, each in columns.items()}
        )
    compiler: Any = query.get_compiler(DEFAULT_DB_ALIAS)
    sql, parameters = compiler.as_sql()
    converters = compiler.get_converters([column[0] for column in compiler.select or ()])
    return _Compiled(
        sql=_with_its_constants(sql, parameters),
        stand_ins=[each for each in parameters if isinstance(each, _StandIn)],
        conversions=[(position, step, column) for position, (steps, column) in converters.items() for step in steps],
        make=tuple if columns else rows.maker_for(queryset, compiler),
    )


def _with_its_constants(sql: str, parameters: Sequence[Any]) -> Repeated:
    """A kept plan must know that the status is "pending", which few rows have, or it may read the whole table."""
    connection = connections[DEFAULT_DB_ALIAS]
    quoted = connection.SchemaEditorClass(connection).quote_value
    written = ("%s" if isinstance(each, _StandIn) else quoted(each).replace("%", "%%") for each in parameters)
    return Repeated(sql.replace("%%", "%%%%") % tuple(written))
