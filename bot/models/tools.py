"""The executor's log, and the calls that wait for a yes."""

import uuid

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone


class ToolRun(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tool_runs")
    name = models.CharField(max_length=64)
    source = models.CharField(max_length=20)
    arguments = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    error_code = models.CharField(max_length=30, blank=True)
    error_message = models.TextField(blank=True)
    execution_ms = models.PositiveIntegerField(default=0)
    cached = models.BooleanField(default=False)
    correlation_id = models.UUIDField()
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.name


class Confirmation(models.Model):
    """A call made over REST that waits for its user's yes. In a chat, the pending question does this."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="confirmations")
    tool = models.CharField(max_length=64)
    arguments = models.JSONField(encoder=DjangoJSONEncoder)
    thread = models.CharField(max_length=200, blank=True)
    now = models.DateTimeField(help_text="The call's own now, which the run keeps.")
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Confirmation of {self.tool}"
