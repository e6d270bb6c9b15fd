"""Bank statements over REST. They are not in `finance` because the vocabulary guesses categories."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import idempotency
from accounts.api.authentication import caller
from accounts.api.paging import paged, whole_number
from accounts.api.parsing import flag, validated
from accounts.api.schema import PAGING, page_of
from bot.pipeline import tasks
from bot.pipeline.dispatch import dispatcher
from bot.tools.money.guessing import category_guesser
from finance import books
from finance.access import Access
from finance.api.base import ID_PARAMETER
from finance.models import ImportStatus, StatementImport
from finance.statements import imports
from finance.statements.previews import row_as_data
from finance.statements.reading.types import DATE_ORDERS, DIRECTIONS, MAX_BYTES, MAX_ROWS

_DRY_RUN = OpenApiParameter("dry_run", bool, description="Only preview. The import can be confirmed for a day.")
_ROWS = OpenApiParameter("rows", int, description="List at most this many rows, and as many skipped ones.")
_WAIT = OpenApiParameter("wait", bool, default=True, description="With 0, answer at once and work in the background.")


class UploadSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(allow_empty_file=True)
    account = serializers.CharField(max_length=100, required=False, allow_blank=True, help_text="A name, or an id.")
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False, allow_blank=True)
    direction = serializers.ChoiceField(DIRECTIONS, required=False, allow_blank=True, help_text="Of positive amounts.")
    year = serializers.IntegerField(required=False, allow_null=True, help_text="Of the latest row.")
    currency = serializers.CharField(max_length=3, required=False, allow_blank=True)
    password = serializers.CharField(max_length=200, required=False, allow_blank=True, trim_whitespace=False)


class ImportedLine(BaseModel):
    line: int
    date: date
    amount: str
    currency: str
    description: str
    merchant: str


class SkippedLine(BaseModel):
    line: int
    reason: str
    text: str


class Import(BaseModel):
    id: int
    status: ImportStatus
    file_name: str
    format: str
    created_at: datetime
    accounts: list[str]
    total: int
    processed: int
    imported: int
    duplicates: int
    matched: int
    first_date: date | None
    last_date: date | None
    totals: list[dict[str, Any]]
    warnings: list[dict[str, Any]]
    subscriptions: list[dict[str, Any]]
    skipped_count: int
    skipped: list[SkippedLine]
    sample: list[dict[str, Any]]


class ImportWithRows(Import):
    rows: list[ImportedLine]


class Subscribed(BaseModel):
    recurring_id: int


class ImportsView(APIView):
    parser_classes = (MultiPartParser,)

    @extend_schema(parameters=PAGING, responses=page_of(Import))
    def get(self, request: Request) -> Response:
        """The caller's imports, newest first, without those that were only previewed."""
        return paged(request, imports.past(_access(request)), _shown)

    @extend_schema(request=UploadSerializer, responses=ImportWithRows, parameters=[_DRY_RUN, _ROWS, _WAIT])
    def post(self, request: Request) -> Response:
        """Import a statement. An unclear or unreadable one gets 400, with `details.cause`."""
        access, fields = _access(request), validated(request, UploadSerializer)
        most = whole_number(request, "rows", default=2 * MAX_ROWS)
        file, is_dry_run = fields.pop("file"), flag(request, "dry_run", default=False)
        data = file.read(MAX_BYTES + 1)
        prepared = imports.prepare(access, data, category_guesser(access), imports.Answers(**fields))

        def begin() -> Response:
            statement = imports.store(access, prepared, file.name)
            if not is_dry_run:
                imports.confirm(access, statement.pk)
            return Response({"id": statement.pk})

        # Only the start is in the key's transaction. A repeat finds the same import, and waits for the same end.
        begun = idempotency.once(request, begin)
        if begun.status_code == 200:
            begun.data = _carried_out(request, imports.get(access, begun.data["id"])) | {
                "skipped": [each._asdict() for each in prepared.skipped[:most]],
                "rows": [row_as_data(row) for row in prepared.rows[:most]],
            }
        return begun


@extend_schema(parameters=[ID_PARAMETER], responses=Import)
class ImportView(APIView):
    def get(self, request: Request, id: int) -> Response:
        """Its preview, and its progress: `processed` of `total`."""
        return Response(_shown(imports.get(_access(request), id)))

    @extend_schema(parameters=[_WAIT], responses={200: Import})
    def delete(self, request: Request, id: int) -> Response:
        """Undo the whole import."""
        return _begun_once(request, imports.undo, id)


@extend_schema(request=None, responses=Import, parameters=[ID_PARAMETER, _WAIT])
class ConfirmImportView(APIView):
    def post(self, request: Request, id: int) -> Response:
        """Import what a dry run previewed."""
        return _begun_once(request, imports.confirm, id)


@extend_schema(request=None, responses=Subscribed, parameters=[ID_PARAMETER])
class SubscribeView(APIView):
    def post(self, request: Request, id: int, position: int) -> Response:
        """Make a recurring entry of one of its `subscriptions`, counted from 0."""
        access = _access(request)
        return idempotency.once(request, lambda: Response({"recurring_id": imports.subscribe(access, id, position).pk}))


def _access(request: Request) -> Access:
    return books.access_of(caller(request))


def _begun_once(request: Request, begin: Callable[[Access, int], StatementImport], id: int) -> Response:
    access = _access(request)
    begun = idempotency.once(request, lambda: Response({"id": begin(access, id).pk}))
    if begun.status_code == 200:
        begun.data = _carried_out(request, imports.get(access, id))
    return begun


def _carried_out(request: Request, statement: StatementImport) -> dict[str, Any]:
    if statement.is_at_work and flag(request, "wait", default=True):
        statement = imports.run(statement.pk)
    elif statement.is_at_work:
        dispatcher.wake(tasks.run_import, str(statement.pk))
    return _shown(statement)


def _shown(statement: StatementImport) -> dict[str, Any]:
    """Until it is confirmed, its counts are those that it would have."""
    counts = ("imported", "duplicates", "matched") if statement.status != ImportStatus.PENDING else ()
    own = ("id", "status", "file_name", "format", "created_at", "total", "processed", *counts)
    accounts = [each["name"] for each in statement.accounts]
    return dict(statement.preview) | {name: getattr(statement, name) for name in own} | {"accounts": accounts}
