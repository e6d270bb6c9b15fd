"""A POST to such a resource is a call of its tool, with the tool's limits, and answers with the row."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from rest_framework.response import Response

from accounts.api import idempotency
from accounts.api.paging import paged
from bot.results import ToolResult
from bot.tools import executor
from bot.web.tools import calls
from finance.api.base import MoneyView
from finance.api.shapes import Shape


class MadeByATool(MoneyView):
    def listed(self, rows: QuerySet[Any], show: Callable[[Any], Shape]) -> Response:
        return paged(self.request, rows, lambda row: show(row).data())

    def made(self, tool: str, show: Callable[[ToolResult], Shape]) -> Response:
        if earlier := idempotency.earlier_answer(self.request):
            return earlier
        call = executor.admit(self.access, tool, self.body)
        result = executor.execute(calls.keyed(self.request, self.access), call)

        def answer() -> Response:
            if result.error:
                raise result.error
            return Response(show(result).data(), 201)

        return idempotency.once(self.request, answer)
