"""Reminders and jobs, with their latest runs."""

from typing import Any

from django.db.models import F, Prefetch
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from bot.assistant.models import CronJob, JobRun
from bot.assistant.scheduling.shapes import JobShape, RunShape
from bot.messages import MAX_LENGTH
from bot.replies.assistant import schedules, times
from bot.web.app.shell import Visit, page

_JOBS_SHOWN = 150  # all that are unfinished, and the latest of the rest
_RUNS_SHOWN = 10
_KINDS = {"message": _("Send me a message"), "prompt": _("Answer a question, or do a task")}


@page
def reminders_page(visit: Visit) -> HttpResponse:
    latest_runs = Prefetch("runs", JobRun.objects.all()[:_RUNS_SHOWN], to_attr="latest_runs")
    soonest = visit.user.cron_jobs.order_by(F("next_run_at").asc(nulls_last=True), F("run_at").desc(nulls_first=True))
    rows = [_row(visit, job) for job in soonest.prefetch_related(latest_runs)[:_JOBS_SHOWN]]
    return visit.render("web/assistant/reminders.html", {"rows": rows, "kinds": _KINDS, "longest": MAX_LENGTH})


def _row(visit: Visit, job: CronJob) -> dict[str, Any]:
    voice, shown = visit.voice, JobShape.of(visit.user, job).data()
    runs = [RunShape.of(visit.user, run).data() for run in vars(job)["latest_runs"]]
    return shown | {
        "timing": schedules.timing(voice, shown),
        "next": job.cron and job.next_run_at and times.moment(voice, shown["next_run_at"]),
        "is_finished": bool(job.run_at and job.run_at <= visit.access.now and not job.next_run_at),
        "runs": [
            run | {"when": times.moment(voice, run["due_at"]), "said": schedules.status(voice, run)} for run in runs
        ],
    }
