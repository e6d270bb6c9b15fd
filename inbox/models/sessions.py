"""Conversations as staff review them."""

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils import timezone


class SessionStatus(models.TextChoices):
    NEW = "new"
    REVIEWED = "reviewed"
    ARCHIVED = "archived"


class ChatSession(models.Model):
    # The key itself, so that a turn can add to a transcript without looking it up.
    session_id = models.CharField(primary_key=True, max_length=200, help_text="The channel and the chat's id on it.")
    channel = models.CharField(max_length=20)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="chat_sessions"
    )
    user_identifier = models.CharField(
        max_length=254, db_index=True, help_text="Their email on the web; their id on any other channel."
    )
    status = models.CharField(max_length=10, choices=SessionStatus, default=SessionStatus.NEW)
    tags = models.JSONField(default=list, blank=True)
    admin_notes = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    last_message_at = models.DateTimeField(db_index=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        indexes = [models.Index(fields=["status", "last_message_at"], name="session_by_status")]
        constraints = [
            models.CheckConstraint(condition=Q(status__in=SessionStatus.values), name="session_status_known")
        ]

    def __str__(self) -> str:
        return self.session_id


class Trace(models.Model):
    """How one turn came to its reply."""

    session = models.ForeignKey(ChatSession, models.CASCADE, related_name="traces")
    correlation_id = models.UUIDField(db_index=True, help_text="Also on the turn's log lines and tool runs.")
    reading = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    results = models.JSONField(default=list, encoder=DjangoJSONEncoder)
    timings = models.JSONField(default=dict, help_text="Milliseconds for each step.")
    llm_calls = models.PositiveSmallIntegerField(default=0)
    input_tokens = models.PositiveIntegerField(default=0)
    output_tokens = models.PositiveIntegerField(default=0)
    prompt_version = models.PositiveIntegerField(
        null=True, blank=True, help_text="The system instruction that the model had. 0 is the built-in one."
    )
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return str(self.correlation_id)


class Role(models.TextChoices):
    USER = "user"
    ASSISTANT = "assistant"
    TOOL = "tool"
    SYSTEM = "system"


class ChatMessage(models.Model):
    session = models.ForeignKey(ChatSession, models.CASCADE, related_name="messages", db_index=False)
    role = models.CharField(max_length=10, choices=Role)
    content = models.TextField()
    meta = models.JSONField(default=dict, blank=True)
    trace = models.ForeignKey(Trace, models.SET_NULL, null=True, blank=True, related_name="messages")
    sent_at = models.DateTimeField(help_text="By the sender's clock. A reply takes its turn's.")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["sent_at", "id"]
        indexes = [models.Index(fields=["session", "sent_at", "id"], name="message_in_transcript")]
        constraints = [models.CheckConstraint(condition=Q(role__in=Role.values), name="message_role_known")]

    def __str__(self) -> str:
        return f"{self.role} message {self.pk}"
