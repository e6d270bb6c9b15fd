"""What the money routes share. A resource says only how to find, show and change its rows."""

import json
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from django.db import models
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView
from rest_framework.viewsets import ViewSetMixin

from accounts.api import idempotency
from accounts.api.authentication import caller, is_read_only
from accounts.api.paging import Paging
from accounts.api.schema import page_of, query_parameters
from accounts.errors import Invalid, NotFound
from accounts.text import is_storable
from finance import books
from finance.access import Access, Actor
from finance.api.aliases import MINOR, MXN_CENTS, in_pesos, renamed
from finance.api.shapes import Shape
from finance.currencies import fetching
from finance.fields import Arguments, validate

_Row = TypeVar("_Row", bound=models.Model)
_Input = TypeVar("_Input", bound=BaseModel)

ID_PARAMETER = OpenApiParameter("id", int, OpenApiParameter.PATH)


class MoneyView(APIView):
    """A view of the caller's book, with the `_mxn_cents` aliases both ways."""

    body_has_a_currency = False

    @cached_property
    def access(self) -> Access:
        user = caller(self.request)
        return Access(Actor(user, read_only=is_read_only(self.request)), books.book_of(user), timezone.now())

    @property
    def body(self) -> dict[str, Any]:
        data = dict(self.request.data)
        if self.access.book.currency != "MXN":
            return data
        data = in_pesos(data) if self.body_has_a_currency else data
        return dict(renamed(data | ({"patch": in_pesos(data["patch"])} if "patch" in data else {}), MXN_CENTS, MINOR))

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if "access" in vars(self) and self.access.book.currency == "MXN" and response.data:
            response.data = renamed(response.data, MINOR, MXN_CENTS, keep_old=True)
            if response.status_code == Invalid.status:
                self._name_field_as_sent(response.data["error"]["details"])
        return super().finalize_response(request, response, *args, **kwargs)

    def _name_field_as_sent(self, details: dict[str, Any]) -> None:
        alias = details["field"].removesuffix(MINOR) + MXN_CENTS
        if details["field"].endswith(MINOR) and f'"{alias}"' in json.dumps(self.request.data, default=str):
            details["field"] = alias

    def write(self, action: Callable[[], Any], status: int = 200) -> Response:
        headers = {"X-Batch-ID": self.access.actor.batch.hex}  # what undo_last_change takes

        def answer() -> Response:
            books.with_categories(self.access.book)  # inside the transaction, so that no other write outdates them
            return Response(action(), status, headers=headers)

        return idempotency.once(self.request, answer)


class Resource(ViewSetMixin, MoneyView, Generic[_Row]):
    shape: ClassVar[type[Shape]]
    new: ClassVar[type[Arguments]]
    patch_with: ClassVar[type[Arguments]]
    filters: ClassVar[type[Arguments]] = Arguments

    lookup_field = "id"
    lookup_value_regex = r"[0-9]{1,18}"

    def __init_subclass__(cls) -> None:
        by_id = [ID_PARAMETER]
        extend_schema_view(
            list=extend_schema(parameters=query_parameters(cls.filters), responses=page_of(cls.shape)),
            create=extend_schema(request=cls.new, responses={201: cls.shape}),
            retrieve=extend_schema(parameters=by_id, responses=cls.shape),
            partial_update=extend_schema(parameters=by_id, request=cls.patch_with, responses=cls.shape),
            destroy=extend_schema(parameters=by_id, responses={204: None}),
        )(cls)

    # What each resource says. Every row comes through the caller's book, so no id reaches another.

    def rows(self) -> models.QuerySet[_Row]:
        raise NotImplementedError

    def matching(self, filters: Any) -> models.QuerySet[_Row] | Sequence[_Row]:
        return self.rows().filter(**filters.changes())

    def show(self, row: _Row) -> Shape:
        raise NotImplementedError

    def add(self, given: Any) -> _Row:
        raise NotImplementedError

    def change(self, row: _Row, patch: Any) -> _Row:
        raise NotImplementedError

    def remove(self, row: _Row) -> None:
        raise NotImplementedError

    # The routes

    def list(self, request: Request) -> Response:
        query = {name: value for name, value in request.query_params.items() if name not in ("limit", "offset")}
        if not is_storable("".join([*query, *map(str, query.values())])):
            raise Invalid("The query holds a NUL byte.", field="query")
        paging = Paging()
        page = paging.paginate_queryset(self.matching(validate(self.filters, query, self.access.user)), request)
        return paging.get_paginated_response([self.show(row).data() for row in page])

    def retrieve(self, request: Request, id: str) -> Response:
        return Response(self.show(self.row(id)).data())

    def create(self, request: Request) -> Response:
        given = self.given(self.new)
        return self.write(lambda: self.show(self.add(given)).data(), status=201)

    def partial_update(self, request: Request, id: str) -> Response:
        patch = self.given(self.patch_with)
        return self.write(lambda: self.show(self.change(self.row(id), patch)).data())

    def destroy(self, request: Request, id: str) -> Response:
        return self.write(lambda: self.remove(self.row(id)), status=204)

    def row(self, id: str) -> _Row:
        if found := self.rows().filter(pk=id).first():
            return found
        raise NotFound(_("Your book has nothing with this id."), field="id")

    def given(self, model: type[_Input]) -> _Input:
        self.body_has_a_currency = "currency" in model.model_fields
        given = validate(model, self.body, self.access.user)
        fetching.ensure_for(self.access, given)
        return given
