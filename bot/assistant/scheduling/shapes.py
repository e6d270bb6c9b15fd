"""How jobs and the pulse look in JSON, alike in the REST resources and the tools. Times are in the user's zone."""

from datetime import datetime
from typing import Self

from django.utils import timezone
from pydantic import Field

from accounts.models import User
from bot.assistant.models import CronJob, JobRun, Pulse
from bot.assistant.scheduling.rhythm import Rhythm
from finance.api.shapes import Shape


class JobShape(Shape):
    id: int
    name: str
    message: str | None = Field(description="Sent as it is.")
    prompt: str | None = Field(description="Run as a turn, in the job's own chat.")
    cron: str | None
    every: int = Field(description="Of the times of `cron`, each how many count.")
    run_at: datetime | None
    next_run_at: datetime | None = Field(description="Null while it is off, and after a one-off job has run.")
    enabled: bool
    timezone: str
    session_id: str | None = Field(description="Of its own chat.")

    @classmethod
    def of(cls, user: User, job: CronJob) -> Self:
        return cls(
            id=job.pk,
            name=job.name,
            message=job.message or None,
            prompt=job.prompt or None,
            cron=job.cron or None,
            every=job.every,
            run_at=_local(user, job.run_at),
            next_run_at=_local(user, job.next_run_at),
            enabled=job.enabled,
            timezone=user.timezone,
            session_id=job.chat_id,
        )


class RunShape(Shape):
    id: int
    status: str = Field(description="waiting, running, done or failed.")
    is_manual: bool
    missed: int = Field(description="Later times that it also stands for, after downtime.")
    due_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @classmethod
    def of(cls, user: User, run: JobRun) -> Self:
        return cls(
            id=run.pk,
            status=run.status,
            is_manual=run.is_manual,
            missed=run.missed,
            due_at=user.local_time(run.due_at),
            started_at=_local(user, run.started_at),
            finished_at=_local(user, run.finished_at),
        )


class PulseShape(Shape):
    enabled: bool
    active_days: list[int] = Field(description="0 is Monday.")
    pulses_per_day: int
    quiet_hours: list[dict[str, str]]
    notes: str
    timezone: str
    notifications: str = Field(description="The user's level. With none, the pulse says nothing.")
    pulses_today: int
    remaining_today: int
    next_run_at: datetime | None
    interval_minutes: int
    session_id: str | None = Field(description="Of its own chat.")

    @classmethod
    def of(cls, pulse: Pulse) -> Self:
        user, rhythm, now = pulse.user, Rhythm(pulse), timezone.now()
        return cls(
            enabled=pulse.enabled,
            active_days=pulse.active_days,
            pulses_per_day=pulse.pulses_per_day,
            quiet_hours=pulse.quiet_hours,
            notes=pulse.notes,
            timezone=user.timezone,
            notifications=user.notifications,
            pulses_today=rhythm.runs_on(user.local_time(now).date()),
            remaining_today=rhythm.remaining_today(now),
            next_run_at=_local(user, pulse.next_run_at),
            interval_minutes=rhythm.interval_minutes,
            session_id=pulse.chat_id,
        )


def _local(user: User, moment: datetime | None) -> datetime | None:
    return user.local_time(moment) if moment else None
