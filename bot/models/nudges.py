from django.conf import settings
from django.db import models
from django.utils import timezone

from bot.models.queue import InboundMessage


class NudgeKind(models.TextChoices):
    BUDGET = "budget"
    GOAL = "goal"
    STREAK = "streak"


class Nudge(models.Model):
    """A remark that rode on a reply. The next one waits for it, unless that reply could not be delivered."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="nudges")
    kind = models.CharField(max_length=10, choices=NudgeKind)
    message = models.ForeignKey(InboundMessage, models.CASCADE, related_name="+", help_text="The one being answered.")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.kind} nudge {self.pk}"
