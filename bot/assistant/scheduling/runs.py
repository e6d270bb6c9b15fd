"""Each due time of a job becomes one run, and a user's runs go one at a time, under any number of schedulers."""

from datetime import datetime, timedelta

from django.db import IntegrityError, transaction
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from bot.assistant.models import CronJob, JobRun, RunStatus
from bot.assistant.scheduling import cron, jobs

_BATCH = 500
_HISTORY = timedelta(days=30)
_RUNS_ALWAYS_KEPT = 12  # so that a monthly job has a history too
_MOST_COUNTED = 1_000  # of the times missed in one downtime


def claim_due(now: datetime) -> None:
    """After downtime a job runs once, however many of its times went by."""
    due = CronJob.objects.filter(next_run_at__lte=now).select_related("user").order_by("next_run_at")
    while batch := list(due[:_BATCH]):
        for job in batch:
            _claim(job, now)


def users_with_one_to_start() -> list[int]:
    is_busy = Exists(running().filter(user=OuterRef("user")))
    waiting = JobRun.objects.filter(~is_busy, status=RunStatus.WAITING)
    return list(waiting.order_by().values_list("user", flat=True).distinct())


def start_next(user_id: int) -> JobRun | None:
    """The user's oldest waiting run, unless another of theirs is under way. Of those due at once, the oldest job's."""
    waiting = JobRun.objects.filter(user=user_id, status=RunStatus.WAITING)
    if not (run := waiting.select_related("job", "user").order_by("due_at", "job_id").first()):
        return None
    try:
        with transaction.atomic():
            is_ours = waiting.filter(pk=run.pk).update(status=RunStatus.RUNNING, started_at=timezone.now())
    except IntegrityError:
        return None
    return run if is_ours else None


def running() -> QuerySet[JobRun]:
    return JobRun.objects.filter(status=RunStatus.RUNNING)


def finish(run_id: int, *, failed: bool = False) -> bool:
    """False if it is gone, or was finished already."""
    status = RunStatus.FAILED if failed else RunStatus.DONE
    return bool(running().filter(pk=run_id).update(status=status, finished_at=timezone.now()))


def purge_expired() -> None:
    """A one-off job whose chat has something to read stays until its user deletes it."""
    long_ago = timezone.now() - _HISTORY
    CronJob.objects.filter(run_at__lt=long_ago, next_run_at=None, chat=None).delete()
    newer = JobRun.objects.filter(job=OuterRef("job"), pk__gt=OuterRef("pk"))[_RUNS_ALWAYS_KEPT - 1 :]
    JobRun.objects.filter(Exists(newer), finished_at__lt=long_ago).delete()


@transaction.atomic
def _claim(job: CronJob, now: datetime) -> None:
    due_at, zone = job.next_run_at or now, job.user.timezone
    upcoming, missed = _after(job, due_at, now)
    unclaimed = CronJob.objects.filter(pk=job.pk, next_run_at=due_at, cron=job.cron, every=job.every)
    if not unclaimed.update(next_run_at=upcoming, enabled=bool(upcoming)) or not job.user.is_active:
        return
    if not job.runs.filter(status=RunStatus.WAITING, is_manual=False).update(missed=F("missed") + missed + 1):
        job.runs.create(user=job.user, due_at=due_at, missed=missed)
    if job.zone != zone:
        job.next_run_at = upcoming
        jobs.follow_zone(job, now)


def _after(job: CronJob, due_at: datetime, now: datetime) -> tuple[datetime | None, int]:
    """Its first time that is still ahead, and how many came before that."""
    for missed, time in enumerate(cron.following(job.cron, job.every, job.zone, due_at) if job.cron else ()):
        if time > now:
            return time, missed
        if missed == _MOST_COUNTED:
            return cron.first_after(job.cron, job.zone, now), missed
    return None, 0
