"""An import, step by step. Its state is in the database, so each step may come in another turn or process.

    prepared = prepare(access, data, guess, answers)   # slow; no transaction; may raise Unclear or Unreadable
    statement = store(access, prepared, file_name)     # pending, with its preview
    confirm(access, statement.pk)                      # quick, and fit for a caller's transaction
    run(statement.pk)                                  # slow; no transaction; commits as it goes
    undo(access, statement.pk); run(statement.pk)

`resume_stalled` runs whatever was confirmed or undone and then left.
"""

import logging
import time
from collections.abc import Callable
from datetime import date, timedelta

from django.db import OperationalError, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from accounts.errors import Conflict, NotFound
from accounts.text import make_storable
from finance import books
from finance.access import Access
from finance.inputs import NewRecurring
from finance.models import AccountKind, Book, ImportChunk, ImportStatus, Recurring, StatementImport
from finance.models.imports import AT_WORK
from finance.periods import on_day
from finance.planning import recurring
from finance.statements import own_files, staging, writing
from finance.statements.preparing import Prepared, prepare
from finance.statements.reading.types import Answers, Unclear, Unreadable

__all__ = [
    "Answers",
    "Prepared",
    "Unclear",
    "Unreadable",
    "confirm",
    "discard",
    "get",
    "looks_like_statement",
    "past",
    "prepare",
    "purge_expired",
    "resume_stalled",
    "run",
    "store",
    "subscribe",
    "undo",
]

logger = logging.getLogger(__name__)

_PENDING_LIFETIME = timedelta(days=1)
_MOST_PENDING = 5  # of one user
_STALLED_AFTER = timedelta(seconds=15)
_MOST_FAILURES = 3
_PAUSE = 0.1  # of a step's own time: SQLite's waiting writers poll, and need the lock to be free when they do


def looks_like_statement(data: bytes) -> bool:
    """Whether a file is for `prepare`, and not a receipt, a picture or a recording. Call it outside any transaction."""
    from finance.statements.reading import formats

    return formats.looks_like_statement(data)


def store(access: Access, prepared: Prepared, file_name: str = "") -> StatementImport:
    if prepared.own_file:
        chunks = [own_files.pack(prepared.own_file)]
    else:
        chunks = [staging.dump(chunk) for chunk in staging.in_chunks(prepared.rows)]
    with transaction.atomic():
        waiting = access.user.imports.filter(status=ImportStatus.PENDING).order_by("-pk")
        waiting.filter(pk__in=list(waiting.values_list("pk", flat=True)[_MOST_PENDING - 1 :])).delete()
        statement = access.book.imports.create(
            user=access.user,
            file_name=make_storable(file_name)[:200],
            format=prepared.format,
            layout=prepared.layout,
            answers=prepared.answers,
            accounts=prepared.accounts,
            preview=prepared.preview,
            total=len(prepared.rows),
        )
        ImportChunk.objects.bulk_create((ImportChunk(statement=statement, rows=rows) for rows in chunks), batch_size=10)
    return statement


def get(access: Access, import_id: int, *, lock: bool = False) -> StatementImport:
    """Each person reaches only their own, in the book that they keep now."""
    own = access.book.imports.filter(user=access.user, pk=import_id)
    if statement := (own.select_for_update() if lock else own).first():
        return statement
    raise NotFound("There is no such import. A preview lasts a day.", field="id", what="import")


def past(access: Access) -> QuerySet[StatementImport]:
    """Those that were confirmed, newest first."""
    return access.book.imports.filter(user=access.user).exclude(status=ImportStatus.PENDING).order_by("-pk")


@transaction.atomic
def confirm(access: Access, import_id: int) -> StatementImport:
    """Mark it to be run, or run again after a failure. Safe to repeat."""
    statement = get(access, import_id, lock=True)
    if statement.status in (ImportStatus.UNDOING, ImportStatus.UNDONE):
        raise Conflict("This import was undone. Send the file again.", field="id", reason="import_undone")
    if statement.status in (ImportStatus.PENDING, ImportStatus.FAILED):
        live = set(access.book.accounts.live().values_list("pk", flat=True))
        for each in statement.accounts:
            if each["id"] not in live:
                account = writing.account_for(statement, each["name"], AccountKind(each["kind"]))
                each.update(id=account.pk, name=account.name)
        statement.status, statement.failures, statement.thread = ImportStatus.RUNNING, 0, access.actor.thread
        statement.save()
    return statement


def discard(access: Access, import_id: int) -> None:
    """Drop a preview. An import that was confirmed is left alone."""
    access.book.imports.filter(user=access.user, pk=import_id, status=ImportStatus.PENDING).delete()


@transaction.atomic
def undo(access: Access, import_id: int) -> StatementImport:
    """Mark it to be taken back by `run`, even if it is still running. Safe to repeat."""
    statement = get(access, import_id, lock=True)
    if statement.status != ImportStatus.UNDONE:
        statement.chunks.all().delete()
        statement.status, statement.failures = ImportStatus.UNDOING, 0
        statement.save()
    return statement


def run(
    import_id: int,
    *,
    progress: Callable[[StatementImport], object] | None = None,
    should_stop: Callable[[], bool] = bool,
) -> StatementImport:
    """Carry an import or its undo to the end. Any number of callers may do so at once."""
    own_file = StatementImport.objects.filter(pk=import_id, format=own_files.FORMAT).first()
    while True:
        started = time.monotonic()
        try:
            statement = own_files.carry_out(own_file) if own_file else _step(import_id)
        except OperationalError:
            raise  # no fault of this import's
        except Exception:
            _count_failure(import_id)
            raise
        if own_file or not statement.is_at_work or should_stop():
            return statement
        if progress:
            progress(statement)
        time.sleep(_PAUSE * min(time.monotonic() - started, 1))


def resume_stalled(should_stop: Callable[[], bool] = bool) -> None:
    stalled = StatementImport.objects.filter(status__in=AT_WORK, updated_at__lt=timezone.now() - _STALLED_AFTER)
    for import_id in list(stalled.values_list("pk", flat=True)):
        try:
            run(import_id, should_stop=should_stop)
        except Exception:
            logger.exception("Import %s failed", import_id)


def subscribe(access: Access, import_id: int, position: int) -> Recurring:
    """Make a recurring entry of one of the preview's `subscriptions`."""
    statement = get(access, import_id)
    if position not in range(len(statement.preview["subscriptions"])):
        raise NotFound("This import offers no such subscription.", field="position", what="subscription")
    offer = statement.preview["subscriptions"][position]
    account, last = statement.accounts[offer["account"]], date.fromisoformat(offer["last_date"])
    given = NewRecurring.model_validate(
        {
            "description": offer["name"],
            "amount_minor": offer["amount_minor"],
            "currency": offer["currency"],
            "day_of_month": last.day,
            "starts_on": max(on_day(last, last.day, 1), access.today).isoformat(),
            "account": account["name"],
            "account_kind": account["kind"],
        }
    )
    filed = access.book.categories.live().filter(pk=offer["category_id"]).first()
    return recurring.set_recurring(
        access, given, filed or access.book.categories.live().filter(key="subscriptions").first()
    )


def purge_expired() -> None:
    StatementImport.objects.filter(
        status=ImportStatus.PENDING, created_at__lt=timezone.now() - _PENDING_LIFETIME
    ).delete()


@transaction.atomic
def _step(import_id: int) -> StatementImport:
    statement = StatementImport.objects.select_for_update().get(pk=import_id)
    if not statement.is_at_work:
        return statement
    # Two imports into one book take turns, so that each sees what the other added. Entries can still be typed.
    statement.book = Book.objects.select_for_update(no_key=True).get(pk=statement.book_id)
    books.with_categories(statement.book)
    if statement.status == ImportStatus.RUNNING:
        if not writing.import_next(statement) or statement.processed == statement.total:
            statement.status = ImportStatus.DONE
    elif not writing.undo_next(statement):
        statement.status = ImportStatus.UNDONE
    statement.failures = 0
    statement.save(
        update_fields=["status", "failures", "imported", "duplicates", "matched", "made_accounts", "updated_at"]
    )
    return statement


def _count_failure(import_id: int) -> None:
    running = StatementImport.objects.filter(pk=import_id, status=ImportStatus.RUNNING)
    running.update(failures=F("failures") + 1, updated_at=timezone.now())
    running.filter(failures__gte=_MOST_FAILURES).update(status=ImportStatus.FAILED)
