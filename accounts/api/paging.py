from collections.abc import Callable
from typing import Any

from rest_framework.pagination import LimitOffsetPagination
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.errors import Invalid


class Paging(LimitOffsetPagination):
    """{"results": [...], "next": URL or null}, with no count: counting a large book costs more than its page."""

    default_limit = 50
    max_limit = 200

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        self.request = request
        self.limit = min(whole_number(request, "limit", default=self.default_limit, least=1), self.max_limit)
        self.offset = whole_number(request, "offset", default=0)
        rows = list(queryset[self.offset : self.offset + self.limit + 1])
        self.count = self.offset + len(rows)  # enough to tell whether a next page exists
        return rows[: self.limit]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.get_next_link()})


def paged(request: Request, rows: Any, show: Callable[[Any], Any]) -> Response:
    """The page that the request asks for, with each row as `show` gives it."""
    paging = Paging()
    return paging.get_paginated_response([show(row) for row in paging.paginate_queryset(rows, request)])


def whole_number(request: Request, name: str, *, default: int, least: int = 0) -> int:
    """A query parameter that must be a whole number."""
    value = request.query_params.get(name) or str(default)
    if not (value.isdecimal() and len(value) <= 18 and int(value) >= least):
        raise Invalid(f"{name} must be a whole number, {least} or more.", field=name)
    return int(value)
