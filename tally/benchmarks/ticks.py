"""The schedulers' tick, with ten times as many users, and with ten times as much due."""

import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from bot.assistant.models import CronJob, JobRun, Pulse, RunStatus
from bot.pipeline.due import jobs, pulses
from tally.benchmarks import Figure, _database

_DUE = (0, 10, 100)  # users with a job and a pulse due
_ROUNDS = 7
_JOBS_EACH = 3


def measure(scale: float) -> Iterator[Figure]:
    small, large = max(round(1000 * scale), _DUE[-1]), max(round(10_000 * scale), 2 * _DUE[-1])
    timings = defaultdict(list)
    for size in _database.in_turns(_fill, small, large, rounds=_ROUNDS if scale >= 1 else 1):
        for due in _DUE:
            timings[due, size].append(_tick(due))
    for due in _DUE:
        was, now = min(timings[due, small]), min(timings[due, large])
        yield Figure(f"{due} due of {small:,} users", was, "ms of CPU")
        yield Figure(f"{due} due of {large:,} users", now, "ms of CPU")
        yield Figure("Ten times the users take", now / was, "times as long", 1.5)


def _fill(first: int, end: int) -> None:
    now, zone = timezone.now(), "America/Santiago"
    ahead = {"next_run_at": now + timedelta(1), "zone": zone}
    users = User.objects.bulk_create(User(email=f"{each}@example.com", timezone=zone) for each in range(first, end))
    made = CronJob.objects.bulk_create(
        CronJob(user=user, name="Rent", message="Pay the rent", cron="0 9 * * *", **ahead)
        for user in users * _JOBS_EACH
    )
    JobRun.objects.bulk_create(JobRun(job=job, user=job.user, due_at=now, status=RunStatus.DONE) for job in made)
    Pulse.objects.bulk_create(Pulse(user=user, enabled=True, quiet_hours=[], **ahead) for user in users)


@transaction.atomic
def _tick(due: int) -> float:
    """It is rolled back, so that each round finds the same rows."""
    for model in (CronJob, Pulse):
        model.objects.filter(pk__lte=due).update(next_run_at=timezone.now())
    started = time.process_time()
    queued = len(jobs.queue_due() + pulses.queue_due())
    elapsed = 1000 * (time.process_time() - started)
    if queued != 2 * due:
        raise AssertionError(f"{2 * due} were due, and {queued} were queued.")
    transaction.set_rollback(True)
    return elapsed
