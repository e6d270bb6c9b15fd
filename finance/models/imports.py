"""Bank statements on their way into a book, and what each left there."""

import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from finance.models.books import Account, Book
from finance.models.entries import MAX_DESCRIPTION, Entry


class ImportStatus(models.TextChoices):
    PENDING = "pending"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    UNDOING = "undoing"
    UNDONE = "undone"


AT_WORK = (ImportStatus.RUNNING, ImportStatus.UNDOING)


class StatementImport(models.Model):
    book = models.ForeignKey(Book, models.CASCADE, related_name="imports")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="imports")
    status = models.CharField(max_length=10, choices=ImportStatus, default=ImportStatus.PENDING)
    file_name = models.CharField(max_length=200, blank=True)
    format = models.CharField(max_length=10)
    layout = models.CharField(max_length=16, help_text="The same for every file that one bank exports in one way.")
    answers = models.JSONField(default=dict, blank=True, help_text="Those that serve the layout's later files too.")
    accounts = models.JSONField(default=list, help_text="Where each of the file's accounts goes.")
    made_accounts = models.JSONField(default=list, blank=True, help_text="The ids of those that it created.")
    preview = models.JSONField(default=dict)
    total = models.PositiveIntegerField(help_text="The rows that were read.")
    imported = models.PositiveIntegerField(default=0)
    duplicates = models.PositiveIntegerField(default=0)
    matched = models.PositiveIntegerField(default=0)
    failures = models.PositiveSmallIntegerField(default=0, help_text="In a row, at its current step.")
    batch = models.UUIDField(default=uuid.uuid4, unique=True, help_text="That of its changes to entries.")
    thread = models.CharField(max_length=200, blank=True)
    is_awaited = models.BooleanField(default=False, db_index=True, help_text="Its thread is to be told when it ends.")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        indexes = [models.Index(fields=["updated_at"], condition=Q(status__in=AT_WORK), name="import_at_work")]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    @property
    def is_at_work(self) -> bool:
        return self.status in AT_WORK

    @property
    def processed(self) -> int:
        return self.imported + self.duplicates + self.matched


class ImportChunk(models.Model):
    """Rows that wait to be imported. The commit that imports them deletes it, so a restart repeats none."""

    statement = models.ForeignKey(StatementImport, models.CASCADE, related_name="chunks")
    rows = models.TextField(help_text="JSON.")

    def __str__(self) -> str:
        return f"Rows of import {self.statement_id}"


class ImportedRow(models.Model):
    """A statement's row that is in the book, so that no later file adds it again."""

    statement = models.ForeignKey(StatementImport, models.CASCADE, related_name="rows")
    account = models.ForeignKey(Account, models.CASCADE, related_name="imported_rows", db_index=False)
    fingerprint = models.BigIntegerField(help_text="Of its date, amount and text, and its place among equal rows.")
    text = models.CharField(max_length=MAX_DESCRIPTION, blank=True, help_text="As the bank wrote it.")
    entry = models.ForeignKey(Entry, models.SET_NULL, null=True, blank=True, related_name="imported_rows")
    made_entry = models.BooleanField(help_text="Otherwise it was matched to what the book already had.")
    instalment = models.CharField(max_length=40, blank=True, help_text="The one of a schedule that it was matched to.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["account", "fingerprint"], name="row_imported_once")]
        indexes = [models.Index(fields=["instalment"], condition=Q(instalment__gt=""), name="row_is_instalment")]

    def __str__(self) -> str:
        return self.text
