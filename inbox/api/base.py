from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from drf_spectacular.utils import OpenApiParameter
from rest_framework.authentication import BaseAuthentication, SessionAuthentication
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts import second_factor
from accounts.api.authentication import TokenAuthentication, bearer_token
from accounts.api.paging import Paging
from accounts.api.schema import PAGING
from accounts.errors import Forbidden
from inbox.filters import Parameters
from inbox.staff import Viewer, viewer_of


class StaffView(APIView):
    """For superusers and the group `admin`, signed in by a token or to the admin."""

    admits_colaborador = False
    page_size = Paging.default_limit

    @property
    def viewer(self) -> Viewer:
        return viewer_of(self.request)

    def get_authenticators(self) -> list[BaseAuthentication]:
        # One browser may be signed in to the chat as one person, and to the admin as another.
        has_token = not self.request or bearer_token(self.request)
        return [TokenAuthentication()] if has_token else [SessionAuthentication(), TokenAuthentication()]

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not (self.viewer.may_review if self.admits_colaborador else self.viewer.is_admin):
            raise Forbidden("This is for Tally's staff." if self.admits_colaborador else "This is for Tally's admins.")
        second_factor.check_staff(self.viewer.user)

    def paged(self, rows: Any, shown: Callable[[list[Any]], Iterable[Any]]) -> Response:
        paging = Paging()
        paging.default_limit = self.page_size
        return paging.get_paginated_response(list(shown(paging.paginate_queryset(rows, self.request))))


def documented(form: type[Parameters] = Parameters) -> list[OpenApiParameter]:
    """A list's filters and paging, for the schema."""
    return [*(_parameter(name, field) for name, field in form.base_fields.items()), *PAGING]


def _parameter(name: str, field: forms.Field) -> OpenApiParameter:
    kind = int if isinstance(field, forms.IntegerField) else str
    choices = [value for value, _ in getattr(field, "choices", ()) if value]
    return OpenApiParameter(name, kind, enum=choices or None, description=str(field.help_text))
