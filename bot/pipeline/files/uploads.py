"""Files that come over HTTP: one sent in the web chat, and a receipt added to an entry."""

from collections.abc import Sequence
from dataclasses import replace

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F, Q, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from accounts import rate_limits
from accounts.errors import Invalid, NotFound, TooLarge
from accounts.models import User
from accounts.text import make_storable
from bot.media.sniffing import sniff
from bot.messages import Kind, Message
from bot.pipeline import inbound
from finance import books, ledger
from finance.models import Entry
from inbox import attachments, handover
from inbox.models import Attachment


def enclosed_in(message: Message, user: User, file: "UploadedFile[bytes]") -> Message:
    """It counts against its sender's limit here, before its file is stored. A repeat stores nothing."""
    _check_size(file)
    message = replace(message, kind=Kind.FILE)
    inbound.check(message)
    if inbound.find(message):
        return message
    rate_limits.enforce(inbound.sender_key(message.channel, message.sender), inbound.SENDER_LIMIT)
    data = file.read()
    kept = attachments.store(user, data, name=file.name or "", media_type=sniff(data).media_type)
    claimed = {"name": kept.name, "media_type": make_storable(file.content_type or ""), "size": kept.size}
    return replace(message, details={"file": claimed, "attachment": str(kept.pk)})


def add_receipt(user: User, entry_id: int, file: "UploadedFile[bytes]") -> None:
    """In place of any that was added before."""
    entry = ledger.access_entry(books.book_of(user), entry_id)
    _check_size(file)
    media_type = sniff(data := file.read()).media_type
    if not media_type.startswith(("image/", "application/pdf")):
        raise Invalid(_("A receipt is a picture or a PDF."), field="file")
    with transaction.atomic():
        user.attachments.filter(entry_id=entry.pk).delete()
        attachments.store(user, data, name=file.name or "", media_type=media_type, entry_id=entry.pk)


def receipt_of(user: User, entry_id: int) -> Attachment:
    if found := receipts_of(user, [ledger.access_entry(books.book_of(user), entry_id)]):
        return found[entry_id]
    raise NotFound("No file of yours is attached to this entry.", field="id")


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


def _check_size(file: "UploadedFile[bytes]") -> None:
    if (file.size or 0) > settings.MAX_UPLOAD_BYTES:
        raise TooLarge(settings.MAX_UPLOAD_BYTES)
