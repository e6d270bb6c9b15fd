from dataclasses import replace

from django.utils import timezone

from accounts.models import User
from bot.pipeline.turn import plain_voice
from bot.replies import Voice


def dated_voice(user: User) -> Voice:
    """For a notice that says when something happened."""
    return replace(plain_voice(user, {}), today=user.local_time(timezone.now()).date())
