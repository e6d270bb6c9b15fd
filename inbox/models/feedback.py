from django.conf import settings
from django.db import models
from django.utils import timezone

from inbox.models.sessions import ChatMessage


class Rating(models.TextChoices):
    GOOD = "good"
    BAD = "bad"


class Reason(models.TextChoices):
    WRONG_CATEGORY = "wrong_category", "Wrong category"
    WRONG_AMOUNT = "wrong_amount", "Wrong amount"
    WRONG_DATE = "wrong_date", "Wrong date"
    WRONG_TYPE = "wrong_type", "Wrong type of entry"
    WRONG_DETAILS = "wrong_details", "Other details wrong"
    WRONG_TOOL = "wrong_tool", "Did the wrong thing"
    NOTHING_TO_WRITE = "nothing_to_write", "Should have written nothing"
    NOT_UNDERSTOOD = "not_understood", "Did not understand"
    WORDING = "wording", "Poor wording or tone"
    OTHER = "other", "Other"


class Feedback(models.Model):
    """What a reviewer, or the user who got it, thought of one reply."""

    message = models.ForeignKey(ChatMessage, models.CASCADE, related_name="feedback")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    by_staff = models.BooleanField(default=True)
    rating = models.CharField(max_length=4, choices=Rating)
    reason = models.CharField(max_length=30, choices=Reason, blank=True)
    note = models.TextField(blank=True)
    better_reply = models.TextField(blank=True)
    right_calls = models.JSONField(
        null=True, blank=True, help_text="Each with `name` and `arguments`. An empty list: it should have done nothing."
    )
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        verbose_name_plural = "feedback"

    def __str__(self) -> str:
        return f"Feedback {self.pk}"
