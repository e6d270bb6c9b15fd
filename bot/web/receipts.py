"""An entry's receipt: the file that it was made from in a chat, or one that was added to it later."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db.models import F, Q, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import rate_limits
from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.api.schema import A_FILE
from accounts.errors import Invalid, NotFound, TooLarge
from accounts.models import User
from bot.media.sniffing import sniff
from bot.web.files import FileView, served
from finance import books, ledger
from finance.api.base import ID_PARAMETER
from finance.models import Entry
from inbox import attachments, handover
from inbox.models import Attachment

_UPLOADS = rate_limits.Limit(30, seconds=60)


def receipts_of(user: User, entries: Sequence[Entry]) -> dict[int, Attachment]:
    """By entry. In a shared book too, a file is only its owner's."""
    origins = {entry.origin for entry in entries if entry.origin}
    # Without the cast, SQLite would read each origin as JSON, and refuse most.
    origin = Cast(KeyTextTransform("ref", "message__meta"), TextField())
    files = user.attachments.annotate(thread=F("message__session"), origin=origin)
    found = list(files.filter(Q(entry_id__in=[entry.pk for entry in entries]) | Q(origin__in=origins)))
    sent = {(handover.chat_of(file.thread), file.origin): file for file in found if file.thread}
    made_from = {entry.pk: sent[key] for entry in entries if (key := (entry.thread, entry.origin)) in sent}
    return made_from | {file.entry_id: file for file in found if file.entry_id}


class ReceiptSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(help_text="A picture or a PDF.")


@extend_schema(parameters=[ID_PARAMETER])
class ReceiptView(FileView):
    parser_classes = (MultiPartParser,)

    @extend_schema(responses=A_FILE)
    def get(self, request: Request, id: int) -> HttpResponse:
        """The caller's receipt for this entry, or the voice note that it was made from."""
        return served(_receipt(caller(request), id))

    @extend_schema(request=ReceiptSerializer, responses={204: None})
    def put(self, request: Request, id: int) -> Response:
        """Keep a receipt with the entry, in place of any that was added before."""
        user, file = caller(request), validated(request, ReceiptSerializer)["file"]
        entry = ledger.access_entry(books.book_of(user), id)
        if file.size > settings.MAX_UPLOAD_BYTES:
            raise TooLarge(settings.MAX_UPLOAD_BYTES)
        rate_limits.enforce(f"receipts:{user.pk}", _UPLOADS)
        media_type = sniff(data := file.read()).media_type
        if not media_type.startswith(("image/", "application/pdf")):
            raise Invalid(_("A receipt is a picture or a PDF."), field="file")

        def write() -> None:
            user.attachments.filter(entry_id=entry.pk).delete()
            attachments.store(user, data, name=file.name, media_type=media_type, entry_id=entry.pk)

        return idempotency.once_with_no_content(request, write)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Remove the entry's receipt."""
        return idempotency.once_with_no_content(request, lambda: _receipt(caller(request), id).delete())


def _receipt(user: User, entry_id: int) -> Attachment:
    if found := receipts_of(user, [ledger.access_entry(books.book_of(user), entry_id)]):
        return found[entry_id]
    raise NotFound("No file of yours is attached to this entry.", field="id")
