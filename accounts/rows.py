"""Between Python's values and the database's, for the code that goes around the ORM.

Django works out anew, for each query and each value, what can be worked out once.
"""

from collections.abc import Callable, Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, models
from django.db.models import query
from django.db.models.base import ModelState

Row = Sequence[Any]

_PLAIN_FIELDS = (models.IntegerField, models.CharField, models.TextField, models.BooleanField)


def is_plain(field: "models.Field[Any, Any]") -> bool:
    return isinstance(getattr(field, "target_field", field), _PLAIN_FIELDS)


def stored_as_they_are(field: "models.Field[Any, Any]") -> frozenset[type]:
    """The types of value that this column takes with no conversion."""
    return frozenset([type(None), str, int, bool] if is_plain(field) else [type(None)])


def maker_for(queryset: models.QuerySet[Any, Any], compiler: Any) -> Callable[[Row], Any]:
    """What turns a converted row into the item that the queryset would give. The compiler has written its SQL."""
    match queryset._iterable_class:
        case query.FlatValuesListIterable:
            return lambda row: row[0]
        case query.ValuesListIterable:
            return tuple
        case query.ValuesIterable:
            names = [alias or column.target.attname for column, _, alias in compiler.select]
            return lambda row: dict(zip(names, row, strict=True))
        case query.ModelIterable:
            return _Instances(compiler.klass_info, compiler.select, compiler.annotation_col_map).make
    raise TypeError("A prepared query cannot give named tuples.")


class _Instances:
    """Makes them as unpickling does, without `__init__` and its signals."""

    def __init__(self, plan: dict[str, Any], select: Sequence[Any], annotations: dict[str, int]) -> None:
        self._model = plan["model"]
        self._positions = {select[each][0].target.attname: each for each in plan["select_fields"]} | annotations
        self._key_position = self._positions[self._model._meta.pk.attname]
        self._joined = [
            (_Instances(joined, select, {}), joined["local_setter"], joined["remote_setter"])
            for joined in plan.get("related_klass_infos", ())
        ]

    def make(self, row: Row) -> Any:
        """None for the empty side of a join."""
        if row[self._key_position] is None:
            return None
        instance = self._model.__new__(self._model)
        instance.__dict__ = {name: row[position] for name, position in self._positions.items()}
        instance._state = state = ModelState()
        state.adding, state.db = False, DEFAULT_DB_ALIAS
        for instances, attach, attach_back in self._joined:
            attach(instance, related := instances.make(row))
            if related:
                attach_back(related, instance)
        return instance
