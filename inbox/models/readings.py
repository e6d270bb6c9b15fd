from django.conf import settings
from django.db import models
from django.utils import timezone


class ChatReading(models.Model):
    """A member of staff was shown someone's chat. It outlives the session and both accounts."""

    reader = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    reader_email = models.EmailField()
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name="whose"
    )
    session_id = models.CharField("chat", max_length=200, db_index=True)
    way = models.CharField(max_length=20, help_text="Where they read it, such as the inbox or the API.")
    read_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name_plural = "reading log"

    def __str__(self) -> str:
        return f"Reading {self.pk}"
