"""Jobs and pulses go by their user's clock, so they move when the user's time zone does."""

from django.db.models import F, Q
from django.utils import timezone

from accounts.models import User
from bot.assistant.models import CronJob, Pulse
from bot.assistant.scheduling import jobs, pulses


def follow(user: User | None = None) -> None:
    """With no user, for all whose zone was changed some other way, such as in the admin."""
    left_behind = ~Q(zone=F("user__timezone")) & Q(next_run_at__isnull=False) & (Q(user=user) if user else Q())
    for job in CronJob.objects.filter(left_behind).select_related("user"):
        jobs.follow_zone(job, timezone.now())
    for pulse in Pulse.objects.filter(left_behind).select_related("user"):
        pulses.follow_zone(pulse, timezone.now())
