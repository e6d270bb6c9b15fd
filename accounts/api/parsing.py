"""Reads what a request gives. It is the one reader of JSON bodies."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import IO, Any, NoReturn

from django.conf import settings
from rest_framework import parsers
from rest_framework.request import Request
from rest_framework.serializers import BooleanField, Serializer, ValidationError

from accounts.errors import Invalid, TooLarge
from accounts.text import is_storable, make_storable

_MAX_DEPTH = 20
_LONGEST_FIELD = 200  # characters of a refused field's name that are said back


def load_object(body: bytes) -> dict[str, Any]:
    """A JSON object, with exact decimals in place of floats."""
    try:
        data = json.loads(body.decode("utf-8-sig"), parse_float=Decimal, parse_constant=_refuse_constant)
    except (json.JSONDecodeError, UnicodeDecodeError) as error:
        raise Invalid(f"The body is not valid JSON: {error}", field="body") from error
    except (ValueError, ArithmeticError) as error:  # past what `int` or `Decimal` reads
        raise Invalid("A number in the JSON has too many digits to be read.", field="body") from error
    except RecursionError as error:
        raise _too_deep() from error
    if not isinstance(data, dict):
        raise Invalid("The body must be a JSON object.", field="body")
    return data


def validated(request: Request, shape: type[Serializer[Any]]) -> dict[str, Any]:
    serializer = shape(data=request.data, context={"request": request})
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def flag(request: Request, name: str, *, default: bool) -> bool:
    """A value that is neither yes nor no is refused, so that a mistyped dry run imports nothing."""
    if name not in request.query_params:
        return default
    try:
        return BooleanField().to_internal_value(request.query_params[name] or "1")
    except ValidationError as error:
        raise ValidationError({name: f"{name} is 1 or 0."}) from error


class JSONParser(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if len(body := stream.read(limit + 1)) > limit:
            raise TooLarge(limit)
        return checked_object(body)


def checked_object(body: bytes) -> dict[str, Any]:
    """A JSON object that is not too deep, and whose text can be stored."""
    data = load_object(body)
    _check_text(data, ())
    return data


def _check_text(value: Any, path: tuple[str, ...]) -> None:
    if len(path) > _MAX_DEPTH:
        raise _too_deep()
    if isinstance(value, dict):
        for key, item in value.items():
            _check_text(key, (*path, key))
            _check_text(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check_text(item, (*path, str(index)))
    elif isinstance(value, str) and not is_storable(value):
        field = make_storable(".".join(path)[:_LONGEST_FIELD])
        raise Invalid(f"{field} holds a NUL byte or a broken character.", field=field)


def _refuse_constant(name: str) -> NoReturn:
    raise Invalid(f"The body is not valid JSON: {name} is not a number.", field="body")


def _too_deep() -> Invalid:
    return Invalid(f"The JSON is nested more than {_MAX_DEPTH} deep.", field="body")
