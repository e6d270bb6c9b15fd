"""What the language model is told."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone


class PromptVersion(models.Model):
    """One wording of the system instruction. It is never changed or deleted: an edit is a new version."""

    text = models.TextField()
    note = models.CharField(max_length=200, blank=True, help_text="What changed, and why.")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    is_active = models.BooleanField("in use", default=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = "system instruction"
        constraints = [
            models.UniqueConstraint(fields=["is_active"], condition=Q(is_active=True), name="one_prompt_in_use")
        ]

    def __str__(self) -> str:
        return f"Version {self.pk}"


class ModelExample(models.Model):
    """A message with its right reading. The model is shown those most like the message in hand."""

    text = models.TextField()
    calls = models.JSONField(default=list, blank=True, help_text="Each with `name` and `arguments`. None: do nothing.")
    locale = models.CharField(max_length=10, blank=True, help_text="If empty, every locale.")
    is_active = models.BooleanField("in use", default=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.text
