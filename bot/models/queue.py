"""The queue of record."""

import uuid

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from bot.messages import Button, Due, Kind, Reply, is_group


class Conversation(models.Model):
    """Whose turn it is to work on a chat, and what that chat was last asked."""

    id = models.CharField(primary_key=True, max_length=200, help_text="The same as its inbox session's.")
    lease_token = models.UUIDField(null=True, blank=True)
    busy_until = models.DateTimeField(
        help_text="With a token, when the lease runs out. With none, the end of a rest after a failure or a rate limit."
    )
    question = models.JSONField(null=True, blank=True)
    last_call = models.JSONField(null=True, blank=True, help_text="What a follow-up builds on.")
    manner = models.JSONField(default=dict, blank=True, help_text="How they write here, and how the last reply opened.")

    def __str__(self) -> str:
        return self.id


class InboundStatus(models.TextChoices):
    PENDING = "pending"
    HELD = "held", "Held for maintenance"
    DONE = "done"
    PARKED = "parked"


class InboundMessage(models.Model):
    # No constraint: the first turn creates the conversation, so that receiving is a single INSERT.
    conversation = models.ForeignKey(
        Conversation, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="inbound"
    )
    channel = models.CharField(max_length=20)
    delivery_id = models.CharField(max_length=255)
    sender = models.CharField(max_length=150)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="+")
    kind = models.CharField(max_length=15, choices=[(kind.value, kind.value) for kind in Kind])
    text = models.TextField(blank=True)
    button = models.CharField(max_length=64, blank=True)
    ref = models.CharField(max_length=200, blank=True)
    details = models.JSONField(default=dict, blank=True)
    sent_at = models.DateTimeField()
    received_at = models.DateTimeField(default=timezone.now)
    correlation_id = models.UUIDField(default=uuid.uuid4)
    status = models.CharField(max_length=10, choices=InboundStatus, default=InboundStatus.PENDING)
    is_slow = models.BooleanField(default=False, help_text="Its turn needs a model or other slow work.")
    steps = models.JSONField(
        default=list, blank=True, encoder=DjangoJSONEncoder, help_text="What a model has done so far, for a retry."
    )
    failures = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    answered_at = models.DateTimeField(null=True, blank=True, help_text="Its last reply, which may have been a notice.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["channel", "delivery_id"], name="inbound_delivered_once")]
        indexes = [
            models.Index(fields=["status", "conversation", "id"], name="inbound_queue"),
            models.Index(fields=["conversation", "ref"], name="inbound_by_ref"),
        ]

    def __str__(self) -> str:
        return f"Message {self.pk} in {self.conversation_id}"

    @property
    def chat(self) -> str:
        return self.conversation_id.partition(":")[2]

    @property
    def in_group(self) -> bool:
        """Others will read the reply."""
        return is_group(self.conversation_id)

    @property
    def is_overheard(self) -> bool:
        """It was said in a group, and not to Tally."""
        return bool(self.details.get("overheard"))

    @property
    def is_forwarded(self) -> bool:
        """Its words are someone else's."""
        return bool(self.details.get("forwarded"))

    @property
    def due(self) -> Due:
        """Empty for a message that a person sent."""
        stored = self.details if self.kind == Kind.DUE else {}
        return Due(**{name: stored[name] for name in Due._fields if name in stored})

    @property
    def expects_a_reply(self) -> bool:
        return not (self.kind in (Kind.REACTION, Kind.DUE) or self.is_overheard)

    @property
    def is_retry(self) -> bool:
        """It was parked and is being tried again, so later messages may have been handled before it."""
        return self.status == InboundStatus.PENDING and self.answered_at is not None


class ParkedMessage(InboundMessage):
    """Gives parked messages a page and permissions of their own in the admin."""

    class Meta:
        proxy = True


class OutboundStatus(models.TextChoices):
    PENDING = "pending"
    SENT = "sent"
    FAILED = "failed"
    HELD = "held", "Held until they next write"
    FORWARDED = "forwarded", "Sent to another of their chats"

    @classmethod
    def still_to_go(cls) -> list["OutboundStatus"]:
        return [cls.PENDING, cls.HELD]


class OutboundMessage(models.Model):
    conversation = models.ForeignKey(
        Conversation, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="outbound"
    )
    inbound = models.ForeignKey(InboundMessage, models.CASCADE, null=True, blank=True, related_name="replies")
    text = models.TextField()
    buttons = models.JSONField(default=list, blank=True)
    awaiting_input = models.BooleanField(default=False)
    attachment = models.ForeignKey(
        "inbox.Attachment", models.SET_NULL, null=True, blank=True, related_name="+", db_index=False
    )
    meta = models.JSONField(default=dict, blank=True, help_text="What /chat reports beside the reply.")
    status = models.CharField(max_length=10, choices=OutboundStatus, default=OutboundStatus.PENDING)
    attempts = models.PositiveIntegerField(default=0)
    send_after = models.DateTimeField(default=timezone.now, help_text="Also moved ahead while a worker is sending.")
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True, blank=True)
    ref = models.CharField(max_length=200, blank=True, help_text="The channel's id for it, once it is sent.")
    window_closed_at = models.DateTimeField(null=True, blank=True, help_text="When the channel refused it as too late.")
    template_tried = models.BooleanField(default=False)
    is_private = models.BooleanField(default=False, help_text="It may quote other people. This is its only copy.")

    class Meta:
        indexes = [
            models.Index(fields=["status", "conversation", "id"], name="outbound_queue"),
            models.Index(fields=["ref"], name="outbound_by_ref"),
            models.Index(fields=["conversation"], condition=models.Q(is_private=True), name="outbound_private"),
            models.Index(fields=["attachment"], condition=models.Q(attachment__isnull=False), name="outbound_file"),
        ]

    def __str__(self) -> str:
        return f"Reply {self.pk} to {self.conversation_id}"

    @property
    def reply(self) -> Reply:
        buttons = tuple(Button(**button) for button in self.buttons)
        return Reply(self.text, buttons, self.awaiting_input, self.attachment_id, is_private=self.is_private)
