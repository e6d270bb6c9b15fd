"""A user's sign-ins, which the API calls sessions."""

from datetime import datetime

from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import sign_ins
from accounts.api import authentication as auth
from accounts.api.base import OwnerView
from accounts.api.paging import Paging
from accounts.api.schema import PAGING, page_of
from accounts.api.serializers import OkSerializer
from accounts.devices import Device
from accounts.models import SignIn


class OpenSignIn(BaseModel):
    id: int
    device: str
    user_agent: str
    address: str
    created_at: datetime
    last_used_at: datetime = Field(description="To within 5 minutes.")
    expires_at: datetime
    current: bool
    admin: bool = Field(description="It is a session of Django's admin.")

    @classmethod
    def of(cls, row: SignIn, current: SignIn) -> "OpenSignIn":
        return cls(
            id=row.pk,
            device=Device(row.user_agent).name,
            user_agent=row.user_agent,
            address=row.address,
            created_at=row.created_at,
            last_used_at=row.last_used_at,
            expires_at=row.refresh_expires_at,
            current=row == current,
            admin=row.is_to_admin,
        )


class EndedSignIns(BaseModel):
    ended: int


class SessionsView(OwnerView):
    @extend_schema(parameters=PAGING, responses=page_of(OpenSignIn))
    def get(self, request: Request) -> Response:
        """Where the caller is signed in, the last used first."""
        paging = Paging()
        rows = paging.paginate_queryset(sign_ins.of_user(self.sign_in.user), request)
        return paging.get_paginated_response([OpenSignIn.of(row, self.sign_in).model_dump(mode="json") for row in rows])

    @extend_schema(responses={200: EndedSignIns})
    def delete(self, request: Request) -> Response:
        """End every sign-in but this one, which `/auth/logout` ends."""
        return Response({"ended": sign_ins.end_all(self.sign_in.user, but=self.sign_in)})


class SessionView(OwnerView):
    @extend_schema(responses={200: OkSerializer})
    def delete(self, request: Request, id: int) -> Response:
        """End one sign-in."""
        sign_ins.end(self.sign_in.user, id)
        response = Response({"ok": True})
        if id == self.sign_in.pk:
            auth.clear_cookies(response)
        return response
