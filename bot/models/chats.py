"""What Tally knows of a chat, beyond its messages."""

from django.db import models
from django.utils import timezone


class BlockedChat(models.Model):
    """A chat that has shut the bot out. Nothing is sent there until its person comes back."""

    id = models.CharField(primary_key=True, max_length=200, help_text="Its conversation's.")
    since = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.id


class GroupChat(models.Model):
    """A group, and the shared book that it keeps."""

    channel = models.CharField(max_length=20)
    chat = models.CharField(max_length=50, help_text="Its id on the channel, which changes if it becomes a supergroup.")
    first_chat = models.CharField(max_length=50, help_text="The id that its conversations keep.")
    book = models.ForeignKey("finance.Book", models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["channel", "chat"], name="group_once"),
            models.UniqueConstraint(fields=["channel", "first_chat"], name="group_once_by_first_id"),
        ]

    def __str__(self) -> str:
        return f"{self.channel}:{self.chat}"
