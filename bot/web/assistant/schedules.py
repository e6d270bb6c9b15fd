"""Cron jobs and the pulse over REST."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import idempotency
from accounts.api.paging import paged
from accounts.api.schema import page_of
from bot.assistant.models import CronJob
from bot.assistant.scheduling import jobs, pulses
from bot.assistant.scheduling.shapes import JobShape, PulseShape, RunShape
from finance.api.base import ID_PARAMETER, MoneyView, Resource
from finance.fields import Arguments, validate


class JobFilter(Arguments):
    enabled: bool | None = None


class CronJobs(Resource[CronJob]):
    """Reminders and cron jobs. Give `message` or `prompt`, and one of `when`, `cron` and `run_at`."""

    shape, new, patch_with, filters = JobShape, jobs.JobFields, jobs.JobFields, JobFilter

    def rows(self) -> QuerySet[CronJob]:
        return self.access.user.cron_jobs.all()

    def show(self, row: CronJob) -> JobShape:
        return JobShape.of(self.access.user, row)

    def add(self, given: jobs.JobFields) -> CronJob:
        return jobs.create(self.access, given)

    def change(self, row: CronJob, patch: jobs.JobFields) -> CronJob:
        return jobs.change(self.access, row, patch)

    def remove(self, row: CronJob) -> None:
        jobs.delete(row)

    @extend_schema(parameters=[ID_PARAMETER], request=None, responses=JobShape)
    @action(detail=True, methods=["post"])
    def toggle(self, request: Request, id: str) -> Response:
        """Turn it off if it is on, and on if it is off."""
        return self.write(lambda: self.show(jobs.toggle(self.access, self.row(id))).data())

    @extend_schema(parameters=[ID_PARAMETER], request=None, responses={202: RunShape})
    @action(detail=True, methods=["post"])
    def run(self, request: Request, id: str) -> Response:
        """Run it within seconds, besides its own times."""
        return self.write(lambda: RunShape.of(self.access.user, jobs.run_now(self.row(id))).data(), status=202)

    @extend_schema(parameters=[ID_PARAMETER], responses=page_of(RunShape))
    @action(detail=True)
    def runs(self, request: Request, id: str) -> Response:
        """Its history, newest first."""
        return paged(request, self.row(id).runs.all(), lambda run: RunShape.of(self.access.user, run).data())


class PulseView(MoneyView):
    @extend_schema(responses=PulseShape)
    def get(self, request: Request) -> Response:
        """The pulse's settings and notes, what remains of it today, and its next time."""
        return Response(PulseShape.of(pulses.of(self.access.user)).data())

    @extend_schema(request=pulses.PulseFields, responses=PulseShape)
    def patch(self, request: Request) -> Response:
        """Change the fields that are given."""
        given = validate(pulses.PulseFields, self.body, self.access.user)
        return idempotency.once(request, lambda: Response(PulseShape.of(pulses.change(self.access, given)).data()))
