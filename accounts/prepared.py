"""Queries that are turned into SQL once, for the few that every message runs.

Django builds and compiles a queryset each time that it is used, which costs ten times what running it does.

    @prepared
    def _waiting_in(conversation_id: str) -> QuerySet[InboundMessage]:
        return InboundMessage.objects.filter(conversation=conversation_id).order_by("pk")

    _waiting_in("web:1").first()

The function is called once, with stand-ins for its arguments. So it may only hand them to the ORM, and must get the
time, a setting or anything else that changes as an argument. None or a boolean reaches it as itself, and
gets SQL of its own. Any other must have its column's own type: no datetime for a date, and an id for a row.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import lru_cache, wraps
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.models import Expression, Field, Model, QuerySet, Value
from django.db.models.expressions import Combinable
from django.db.models.sql import UpdateQuery
from django.db.models.sql.compiler import SQLCompiler

_Arguments = ParamSpec("_Arguments")
_Row = TypeVar("_Row")
_Build = Callable[..., QuerySet[Any, Any]]
_Values = Mapping[int | str, Any]  # an argument is found by its position, and a column by its name


class Repeated(str):
    """SQL that will be run many times, so that a database which can may keep its plan."""


class _StandIn(Expression):
    """Takes a value's place in a query, and then among the parameters of its SQL."""

    def __init__(self, key: int | str, field: "Field[Any, Any]") -> None:
        super().__init__(output_field=field)
        self.key = key

    def as_sql(self, compiler: SQLCompiler, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class _Compiled(NamedTuple):
    queryset: QuerySet[Any, Any]
    compiler: SQLCompiler  # which knows how to make rows of the result
    sql: Repeated
    stand_ins: list[_StandIn]

    def filled_with(self, values: _Values) -> tuple[str, list[Any]]:
        connection = connections[DEFAULT_DB_ALIAS]
        return self.sql, [each.output_field.get_db_prep_save(values[each.key], connection) for each in self.stand_ins]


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
        statement = self._compiled(values, limit=None).filled_with(values)
        with transaction.mark_for_rollback_on_error(), connections[DEFAULT_DB_ALIAS].cursor() as cursor:
            cursor.execute(*statement)
            return int(cursor.rowcount)

    def _select(self, limit: int | None) -> list[_Row]:
        compiled = self._compiled(self._arguments, limit)
        # Copies, since threads share what was compiled. Django then runs the SQL and makes the rows as it always does.
        compiler: Any = copy(compiled.compiler)
        compiler.connection = connections[DEFAULT_DB_ALIAS]
        compiler.as_sql = lambda: compiled.filled_with(self._arguments)
        query: Any = copy(compiled.queryset.query)
        query.get_compiler = lambda *_, **__: compiler
        queryset: QuerySet[Any, _Row] = QuerySet(query.model, query, DEFAULT_DB_ALIAS)
        queryset._iterable_class = compiled.queryset._iterable_class
        return list(queryset)

    def _compiled(self, values: _Values, limit: int | None) -> _Compiled:
        return _compile(_Shape(self._build, values, limit))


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
        kinds = tuple((key, type(value), _is_fixed(value) and value) for key, value in values.items())
        self._identity = (build, limit, kinds)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shape) and self._identity == other._identity


def _is_fixed(value: Any) -> bool:
    return value is None or isinstance(value, bool | Combinable)


@lru_cache(maxsize=512)
def _compile(shape: _Shape) -> _Compiled:
    values, shape.values = shape.values, {}  # the cache keeps the shape, and must not keep what someone wrote
    arguments = {key: value for key, value in values.items() if isinstance(key, int)}
    queryset = shape.build(
        *(value if _is_fixed(value) else _StandIn(key, Value(value).output_field) for key, value in arguments.items())
    )
    queryset = queryset[: shape.limit]
    query = queryset.query
    if columns := {key: value for key, value in values.items() if isinstance(key, str)}:
        field = queryset.model._meta.get_field
        query = query.chain(UpdateQuery)
        query.add_update_values(  # type: ignore[attr-defined]
            {name: value if _is_fixed(value) else _StandIn(name, field(name)) for name, value in columns.items()}
        )
    compiler: Any = query.get_compiler(DEFAULT_DB_ALIAS)
    sql, parameters = compiler.as_sql()
    converters = compiler.get_converters([column[0] for column in compiler.select or ()])
    compiler.get_converters = lambda _: converters
    stand_ins = [each for each in parameters if isinstance(each, _StandIn)]
    return _Compiled(queryset, compiler, _with_its_constants(sql, parameters), stand_ins)


def _with_its_constants(sql: str, parameters: Sequence[Any]) -> Repeated:
    """A kept plan must know that the status is "pending", which few rows have, or it may read the whole table."""
    connection = connections[DEFAULT_DB_ALIAS]
    quoted = connection.SchemaEditorClass(connection).quote_value
    written = ("%s" if isinstance(each, _StandIn) else quoted(each).replace("%", "%%") for each in parameters)
    return Repeated(sql.replace("%%", "%%%%") % tuple(written))
