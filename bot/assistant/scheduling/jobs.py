"""A user's reminders and cron jobs. `runs` carries them out."""

from datetime import datetime
from typing import Annotated

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone, translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from pydantic import Field, StringConstraints

from accounts.errors import Conflict, Invalid, NotFound
from accounts.models import User
from bot import erasing
from bot.assistant import keeping
from bot.assistant.fields import also_named
from bot.assistant.models import CronJob, JobRun, RunStatus
from bot.assistant.scheduling import cron, schedules
from bot.assistant.scheduling.schedules import Schedule
from bot.messages import MAX_LENGTH, Kind
from bot.models import InboundMessage, InboundStatus, WebChat
from finance import names
from finance.access import Access
from finance.fields import Arguments, Name

MOST_JOBS = 100

_Text = Annotated[str, StringConstraints(min_length=1, max_length=MAX_LENGTH)]
_Time = Annotated[str, StringConstraints(min_length=1, max_length=300)]
_NAME_FROM_TEXT = 60


class JobFields(Arguments):
    name: Name | None = None
    message: Annotated[_Text | None, also_named("message", "text", description="Sent as it is.")] = None
    prompt: Annotated[_Text | None, Field(description="Run as a turn, in place of a message.")] = None
    when: Annotated[
        _Time | None, also_named("when", "schedule", description='In words: "tomorrow at 3pm", "todos los lunes".')
    ] = None
    cron: Annotated[_Time | None, also_named("cron", "cron_expression")] = None
    every: Annotated[int | None, Field(ge=1, le=1000, description="2 skips every other time of `cron`.")] = None
    run_at: Annotated[_Time | None, Field(description="ISO 8601. With no offset, the user's local time.")] = None
    enabled: bool | None = None


def find(user: User, which: int | str) -> CronJob:
    """By id, or by some words of its name. Of several with one name, the newest, since no words tell them apart."""
    if isinstance(which, int):
        return keeping.by_id(user.cron_jobs.all(), which, "job")
    try:
        return keeping.by_words(_newest_of_each_name(unfinished(user)), which, "job", field="name")
    except NotFound:
        return keeping.by_words(_newest_of_each_name(user.cron_jobs.all()), which, "job", field="name")


def only_one(user: User) -> CronJob:
    """For a request that names none."""
    names_of = {job: job.name for job in unfinished(user)}
    return keeping.only(list(names_of), names_of, "job", field="id")


def unfinished(user: User) -> QuerySet[CronJob]:
    """All but the one-off jobs whose time has gone."""
    return user.cron_jobs.filter(Q(run_at=None) | Q(run_at__gt=timezone.now()) | Q(next_run_at__isnull=False))


@transaction.atomic
def create(access: Access, given: JobFields) -> CronJob:
    """With a name alone, its message is a reminder of that."""
    keeping.lock(access.user)
    if not (given.name or given.message or given.prompt):
        raise Invalid(_("Give a message to send, or a prompt to run."), field="message", reason="no_subject")
    if not (given.when or given.cron or given.run_at):
        raise Invalid(_("Say when it should run."), field="when", reason="no_time")
    name = given.name or Truncator(" ".join((given.message or given.prompt or "").split())).chars(_NAME_FROM_TEXT)
    job = CronJob(user=access.user, name=name, message=_reminder_of(access.user, name))
    return _save(access, job, given)


@transaction.atomic
def change(access: Access, job: CronJob, patch: JobFields) -> CronJob:
    keeping.lock(access.user)
    return _save(access, _locked(job), patch)


def toggle(access: Access, job: CronJob, enabled: bool | None = None) -> CronJob:
    return change(access, job, JobFields(enabled=not job.enabled if enabled is None else enabled))


@transaction.atomic
def delete(job: CronJob, *, asked_in: str = "") -> None:
    """With its history and its chat. Its runs go first, so that one that is being committed is waited for.

    If the user is talking in that chat, it stays as an ordinary one, since a reply is about to be written there.
    """
    CronJob.objects.select_for_update().filter(pk=job.pk).values("pk").first()
    job.runs.all().delete()
    if job.chat_id and job.chat_id != asked_in and not _is_waited_in(job.chat_id):
        erasing.delete_web_chat(job.chat_id)
    CronJob.objects.filter(pk=job.pk).delete()


@transaction.atomic
def run_now(job: CronJob) -> JobRun:
    """Besides its own times, and even if it is off. It starts within seconds."""
    if _locked(job).runs.filter(status__in=[RunStatus.WAITING, RunStatus.RUNNING]).exists():
        raise Conflict(_("This job is already running."), reason="job_running")
    return job.runs.create(user_id=job.user_id, due_at=timezone.now(), is_manual=True)


def follow_zone(job: CronJob, now: datetime) -> None:
    """After its user has moved, "every day at 9" means 9 where they are. A one-off job keeps its moment."""
    zone = job.user.timezone
    is_ahead = job.cron and job.next_run_at and job.next_run_at > now
    moved = {"next_run_at": cron.first_after(job.cron, zone, now)} if is_ahead else {}
    CronJob.objects.filter(pk=job.pk, next_run_at=job.next_run_at).update(zone=zone, **moved)


def _newest_of_each_name(jobs: QuerySet[CronJob]) -> dict[CronJob, str]:
    newest = {names.fold(job.name): job for job in jobs.order_by("pk")}
    return {job: job.name for job in newest.values()}


def _locked(job: CronJob) -> CronJob:
    """Read again, so that saving it cannot bring back a time that a scheduler has just claimed."""
    return keeping.by_id(CronJob.objects.select_for_update(), job.pk, "job")


def _is_waited_in(chat: str) -> bool:
    unhandled = InboundMessage.objects.filter(conversation=chat, status__in=[InboundStatus.PENDING, InboundStatus.HELD])
    return unhandled.exclude(kind=Kind.DUE).exists()


def _save(access: Access, job: CronJob, given: JobFields) -> CronJob:
    if given.message and given.prompt:
        raise Invalid(_("A job has a message or a prompt, and not both."), field="prompt")
    if given.name:
        name = names.clean(given.name, field="name")
        if job.message == _reminder_of(access.user, job.name):
            job.message = _reminder_of(access.user, name)
        job.name = name
    if given.message or given.prompt:
        job.message, job.prompt = given.message or "", given.prompt or ""
    _reschedule(access, job, given)
    if job.prompt and not job.chat_id:
        job.chat = WebChat.start(access.user, job.name)
    elif job.chat_id and given.name:
        WebChat.objects.filter(pk=job.chat_id).update(title=job.name)
    return keeping.save(access, job, {})


def _reschedule(access: Access, job: CronJob, given: JobFields) -> None:
    current = Schedule(job.cron, job.every, job.run_at)
    wanted = _schedule(access, given, current if job.pk else None) or current
    had_finished = not unfinished(access.user).filter(pk=job.pk or 0).exists()
    is_on = (job.enabled or (had_finished and wanted != current)) if given.enabled is None else given.enabled
    if wanted == current and is_on == job.enabled:
        return
    if had_finished and wanted != current:
        keeping.check_room(unfinished(access.user), MOST_JOBS)
    if is_on and wanted == current and wanted.run_at and wanted.run_at <= timezone.now():
        raise Invalid(_("That time has passed."), field="run_at", reason="time_passed")
    if job.pk:  # a time that was claimed, and still waits behind another job
        job.runs.filter(status=RunStatus.WAITING, is_manual=False).delete()
    job.cron, job.every, job.run_at, not_before = wanted
    after = max(access.now, not_before or access.now)
    job.enabled, job.zone = is_on, access.user.timezone
    job.next_run_at = (job.run_at or cron.first_after(job.cron, job.zone, after)) if is_on else None


def _schedule(access: Access, given: JobFields, current: Schedule | None) -> Schedule | None:
    if len(ways := [name for name in ("when", "cron", "run_at") if getattr(given, name)]) > 1:
        raise Invalid("Give only one of when, cron and run_at.", field=ways[-1])
    if given.when:
        return schedules.from_words(access, given.when, current)
    if given.run_at:
        return schedules.from_timestamp(access, given.run_at)
    if given.cron:
        return schedules.from_cron(access, given.cron, given.every or 1)
    return schedules.from_cron(access, current.cron, given.every) if current and current.cron and given.every else None


def _reminder_of(user: User, name: str) -> str:
    with translation.override(user.locale[:2]):
        return _("Reminder: %(name)s") % {"name": name}
