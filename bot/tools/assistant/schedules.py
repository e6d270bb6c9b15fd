"""Reminders, cron jobs and the pulse."""

from typing import Annotated, Literal

from accounts.errors import Invalid
from bot.assistant.fields import also_named
from bot.assistant.models import CronJob
from bot.assistant.scheduling import jobs, pulses
from bot.assistant.scheduling.shapes import JobShape, PulseShape, RunShape
from bot.tools.assistant.managing import READING, Managing
from bot.tools.registry import Data, ToolContext, tool
from finance.fields import RowId

_RUNS_SHOWN = 10


class JobCall(Managing, jobs.JobFields):
    action: Literal["create", "list", "update", "delete", "toggle", "run", "history"]
    id: Annotated[
        RowId | None, also_named("id", "job_id", "cronjob_id", description="Without it, the name says which.")
    ] = None


class PulseCall(Managing, pulses.PulseFields):
    action: Literal["get_config", "update_config", "update_notes"]


def _names_outside_jobs(context: ToolContext, data: Data) -> bool:
    ids = [each["id"] for each in data.get("jobs", [data])]
    return context.user.cron_jobs.filter(pk__in=ids, is_outside=True).exists()


def _as_understood(context: ToolContext, given: Managing) -> Data:
    """So that an offer shows every word, by whatever name it came."""
    return given.model_dump(exclude_none=True)


@tool(
    category="assistant",
    writes=True,
    reading_actions=(*READING, "history"),
    reads_outside=_names_outside_jobs,
    preview=_as_understood,
)
def manage_cronjob(context: ToolContext, given: JobCall) -> Data:
    """Reminders and cron jobs. To promise one, create it with `message` or `prompt`, and a time."""
    user = context.user
    done: Data = {"action": given.action}
    if given.action == "list":
        return done | {"jobs": [JobShape.of(user, job).data() for job in jobs.unfinished(user)]}
    if given.action == "create":
        return done | JobShape.of(user, jobs.create(context, given)).data()
    job = _named(context, given)
    match given.action:
        case "update":
            job = jobs.change(context, job, given if given.id else given.model_copy(update={"name": None}))
        case "toggle":
            job = jobs.toggle(context, job, given.enabled)
        case "delete":
            jobs.delete(job, asked_in=context.actor.thread)
        case "run":
            jobs.run_now(job)
        case "history":
            done["runs"] = [RunShape.of(user, run).data() for run in job.runs.all()[:_RUNS_SHOWN]]
    return done | JobShape.of(user, job).data()


@tool(
    category="assistant",
    writes=True,
    reading_actions=("get_config",),
    preview=_as_understood,
    reads_outside=lambda context, data: pulses.of(context.user).is_outside,
)
def manage_pulse(context: ToolContext, given: PulseCall) -> Data:
    """The pulse, which looks at the user's money through the day and speaks up. Its notes carry over between pulses."""
    if given.action == "update_notes":
        if given.notes is None:
            raise Invalid("Give the notes, whole. An empty text clears them.", field="notes")
        pulse = pulses.change(context, pulses.PulseFields(notes=given.notes))
    else:
        pulse = pulses.change(context, given) if given.action == "update_config" else pulses.of(context.user)
    return {"action": given.action} | PulseShape.of(pulse).data()


def _named(context: ToolContext, given: JobCall) -> CronJob:
    if given.id or given.name:
        return jobs.find(context.user, given.id or given.name or "")
    return jobs.only_one(context.user)
