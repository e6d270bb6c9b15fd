"""The user's own WhatsApp over REST. Pairing is under /auth, where no API token can go."""

import base64
from contextlib import suppress
from datetime import datetime
from typing import Any

from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.envelope import refusal
from accounts.api.paging import paged
from accounts.api.schema import Error, page_of
from bot.assistant import contacts
from bot.assistant.models import PairingStatus, WhatsAppPairing, WhatsAppSend
from bot.assistant.whatsapp import pairing, permissions, sends, waha
from bot.assistant.whatsapp.inputs import KINDS, PermissionPatch
from bot.tools import executor
from bot.web.tools import calls
from finance.api.base import MoneyView
from finance.fields import Arguments, validate


class WhatsAppState(BaseModel):
    paired: bool
    status: str = Field(description="OFF, or WAHA's STARTING, SCAN_QR_CODE, WORKING, FAILED or STOPPED.")
    phone: str


class WhatsAppPairingState(WhatsAppState):
    qr: str | None = Field(description="A data: URL, while the status is SCAN_QR_CODE. It changes within a minute.")


class WhatsAppRisk(Arguments):
    accept_risk: bool = Field(strict=True, description="WhatsApp does not allow this, and may ban the number.")


class WhatsAppPermissionShape(BaseModel):
    contact_id: int
    name: str
    phone: str
    read: bool
    send: bool
    auto_reply: bool
    instruction: str
    reply_text: str
    number_changed: bool = Field(description="What was allowed was for another number, and so no longer holds.")


class WhatsAppSendShape(BaseModel):
    id: int
    phone: str
    is_auto_reply: bool
    status: str = Field(description="queued, sending, sent (WAHA accepted it), failed, unknown or skipped.")
    reason: str
    created_at: datetime


class StateView(APIView):
    @extend_schema(responses=WhatsAppState)
    def get(self, request: Request) -> Response:
        """The state of the caller's own WhatsApp, as Tally last heard of it."""
        return Response(pairing.as_data(pairing.find(caller(request))))


class PairingView(APIView):
    @extend_schema(responses=WhatsAppPairingState)
    def get(self, request: Request) -> Response:
        """The state as WAHA has it now, with any code to scan."""
        paired = pairing.find(caller(request))
        return _with_its_code(pairing.refreshed(paired) if paired and waha.is_set_up() else None)

    @extend_schema(request=WhatsAppRisk, responses=WhatsAppPairingState)
    def post(self, request: Request) -> Response:
        """Start pairing the caller's own WhatsApp, or reconnect it."""
        given = validate(WhatsAppRisk, dict(request.data), user := caller(request))
        return _with_its_code(pairing.start(user, accepts_risk=given.accept_risk))

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Unpair. Every permission goes too, with whatever was waiting to be sent."""
        return idempotency.once_with_no_content(request, lambda: pairing.end(caller(request)))


class PermissionsView(APIView):
    @extend_schema(responses=page_of(WhatsAppPermissionShape))
    def get(self, request: Request) -> Response:
        """Each contact that has a phone, with what is allowed."""
        return paged(request, permissions.reachable(caller(request)), permissions.standing)


class PermissionView(MoneyView):
    @extend_schema(responses=WhatsAppPermissionShape)
    def get(self, request: Request, contact_id: int) -> Response:
        """What is allowed with one contact."""
        return Response(permissions.standing(contacts.find(self.access.user, contact_id)))

    @extend_schema(request=PermissionPatch, responses={428: Error})
    def patch(self, request: Request, contact_id: int) -> Response:
        """Ask to change it. The answer has the `offer` to show, and the `confirmation_id` that makes the change."""
        return self._offer(contact_id, validate(PermissionPatch, dict(request.data), self.access.user).changes())

    @extend_schema(responses={428: Error})
    def delete(self, request: Request, contact_id: int) -> Response:
        """Ask to deny all three. It needs the same confirmation."""
        return self._offer(contact_id, dict.fromkeys(KINDS, False))

    def _offer(self, contact_id: int, changes: dict[str, Any]) -> Response:
        contact = contacts.find(self.access.user, contact_id)
        call = executor.admit(self.access, "whatsapp_manage_permission", {"contact": f"#{contact.pk}", **changes})

        def hold() -> Response:
            result = executor.execute(self.access, call)
            calls.answer(self.access, result)  # holds the call, and puts its id and offer in the error
            assert result.error
            return refusal(result.error)

        return idempotency.once(self.request, hold)


class SendsView(APIView):
    @extend_schema(responses=page_of(WhatsAppSendShape))
    def get(self, request: Request) -> Response:
        """What became of each message and auto-reply of the last week, newest first. Their text is not kept."""
        return paged(request, sends.log_of(caller(request)), _send_data)


def _send_data(send: WhatsAppSend) -> dict[str, Any]:
    return {name: getattr(send, name) for name in WhatsAppSendShape.model_fields}


def _with_its_code(paired: WhatsAppPairing | None) -> Response:
    qr = None
    if paired and paired.status == PairingStatus.SCAN_QR_CODE:
        with suppress(waha.WahaError):  # it was scanned just now, or the next is not drawn yet
            qr = f"data:image/png;base64,{base64.b64encode(waha.qr_code(paired.session)).decode()}"
    return Response(pairing.as_data(paired) | {"qr": qr}, headers={"Cache-Control": "no-store"})
