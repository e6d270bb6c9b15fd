"""Tally's own exports take the same steps as a statement, and `finance.exports` does the work."""

import base64
import zlib
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from finance import exports
from finance.access import Access, Actor
from finance.models import ChangeKind, EntryChange, ImportStatus, StatementImport
from finance.money import decimals
from finance.statements.matching import SOURCE
from finance.statements.reading.types import Skipped
from finance.statements.staging import Staged

FORMAT = "tally"

_LEASE = timedelta(minutes=10)  # a restore tells nobody of its progress, and must not be taken for stalled


def try_out(access: Access, data: bytes, date_order: str) -> tuple[exports.Restored, list[Staged], list[Skipped]]:
    found = exports.restore(access, data, dry_run=True, date_order=date_order or None)
    rows = [
        Staged(line, day, int(amount.scaleb(decimals(currency))), currency, text, text)
        for line, (day, amount, currency, text) in enumerate(found.rows, 1)
    ]
    return found, rows, [Skipped(each.line, "refused", each.reason) for each in found.skipped]


def pack(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 1)).decode()


def carry_out(statement: StatementImport) -> StatementImport:
    """Restore it, or take that back. One that another process is restoring is left to that process."""
    own = StatementImport.objects.filter(pk=statement.pk)
    actor = Actor(statement.user, SOURCE, statement.thread, batch=statement.batch)
    access = Access(actor, statement.book, timezone.now())
    is_mine = own.filter(status=ImportStatus.RUNNING, updated_at__lte=access.now).update(updated_at=access.now + _LEASE)
    if is_mine and (chunk := statement.chunks.first()):
        exports.restore(
            access, zlib.decompress(base64.b64decode(chunk.rows)), date_order=statement.answers.get("date_order")
        )
        imported = EntryChange.objects.filter(batch=statement.batch, kind=ChangeKind.CREATED).count()
        with transaction.atomic():
            statement.chunks.all().delete()
            own.update(imported=imported, duplicates=max(statement.total - imported, 0), updated_at=timezone.now())
            own.filter(status=ImportStatus.RUNNING).update(status=ImportStatus.DONE)
            own.filter(status=ImportStatus.UNDONE).update(status=ImportStatus.UNDOING)  # it was undone half way
    if own.filter(status=ImportStatus.UNDOING).exists():
        exports.undo_restore(access, statement.batch)
        own.update(status=ImportStatus.UNDONE)
    return own.get()
