"""GET /metrics, for Prometheus.

Every figure is read from the database at the scrape, so any web process gives the same answer for all of them.
None reads more than an index's last few minutes, or the rows that are waiting.
"""

import hmac
import math
from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import TYPE_CHECKING

from django.conf import settings
from django.db.models import Count, Model, Q, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from accounts.api.envelope import error_response, only_get
from accounts.errors import NotSignedIn
from bot.models import InboundMessage, OutboundMessage, ToolRun
from bot.pipeline import health
from inbox.models import ModelCall, Trace
from inbox.signs import Sign
from tally import counters
from tally.backups import rotation

if TYPE_CHECKING:
    from prometheus_client.core import Metric

_RECENT = timedelta(minutes=5)
_QUANTILES = (0.5, 0.95, 0.99)
_COUNTED: dict[str, tuple[type[Model], str]] = {
    "messages_received": (InboundMessage, "Messages that came in, with what fell due."),
    "turns": (Trace, "Turns that gave a reply."),
    "replies": (OutboundMessage, "Replies and notices that were queued."),
    "tool_runs": (ToolRun, "Calls of a tool."),
    "model_calls": (ModelCall, "Requests to a language model."),
}


@only_get
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        raise Http404
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if not (scheme.lower() == "bearer" and hmac.compare_digest(token.encode(), settings.METRICS_TOKEN.encode())):
        return error_response(NotSignedIn("Send TALLY_METRICS_TOKEN as `Authorization: Bearer`."))
    from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

    return HttpResponse(generate_latest(_Site()), content_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Site:
    def collect(self) -> Iterator["Metric"]:
        from prometheus_client.core import CounterMetricFamily

        for name, (model, meaning) in _COUNTED.items():
            yield CounterMetricFamily(f"tally_{name}", meaning, counters.last_id(model))
        yield from _recent_turns()
        yield from _recent_calls()
        yield from _parts_and_queues()
        for newest in rotation.nightly()[-1:]:
            yield _gauge(
                "last_backup_timestamp_seconds", "When the newest nightly backup ended.", newest.stat().st_mtime
            )


def _recent_turns() -> Iterator["Metric"]:
    turns = Trace.objects.filter(created_at__gte=timezone.now() - _RECENT)
    counts = turns.aggregate(ok=Count("signs", filter=Q(signs__lt=Sign.ERROR.value)), all=Count("signs"))
    yield _gauges("recent_turns", "Turns of the last 5 minutes.", "outcome", _outcomes(counts))
    quickest_first = turns.order_by("latency_ms").values_list("latency_ms", flat=True)
    latency = {
        str(quantile): milliseconds / 1000
        for quantile in (_QUANTILES if counts["all"] else ())
        for milliseconds in quickest_first[math.ceil(quantile * counts["all"]) - 1 :][:1]
    }
    yield _gauges("recent_turn_seconds", "From arrival to reply, in the last 5 minutes.", "quantile", latency)


def _recent_calls() -> Iterator["Metric"]:
    since = timezone.now() - _RECENT
    runs = ToolRun.objects.filter(created_at__gte=since).aggregate(
        ok=Count("pk", filter=Q(error_code="")), all=Count("pk")
    )
    yield _gauges("recent_tool_runs", "Calls of a tool in the last 5 minutes.", "outcome", _outcomes(runs))
    calls = ModelCall.objects.filter(created_at__gte=since).aggregate(
        ok=Count("pk", filter=Q(error="")), all=Count("pk"), micros=Sum("cost_micros", default=0)
    )
    yield _gauges("recent_model_calls", "Requests to a model in the last 5 minutes.", "outcome", _outcomes(calls))
    yield _gauge("recent_model_cost_dollars", "What those cost, in US dollars.", calls["micros"] / 1_000_000)


def _parts_and_queues() -> Iterator["Metric"]:
    state = health.report()
    parts = {part: state[part] for part in ("database", "redis", "workers", "telegram", "whatsapp")}
    up = {part: status not in ("down", "full", "unknown") for part, status in parts.items() if status != "off"}
    yield _gauges("part_up", "Whether each part that is set up works.", "part", up)
    yield _gauge("model_breaker_open", "1 while the model is not asked.", state["llm"]["breaker"] == "open")
    yield _gauge("maintenance", "1 under DISABLE_AI.", state["maintenance"])
    queue = state["queue"]
    yield _gauge("messages_waiting", "Messages that need a turn.", queue["waiting"])
    yield _gauge("oldest_waiting_seconds", "How long the oldest of them has waited.", queue["oldest_waiting_seconds"])
    yield _gauge("messages_parked", "Messages that failed three times.", queue["parked"])
    yield _gauge("replies_unsent", "Replies that have yet to leave.", queue["unsent"])


def _outcomes(counts: Mapping[str, int]) -> dict[str, int]:
    return {"ok": counts["ok"], "error": counts["all"] - counts["ok"]}


def _gauge(name: str, meaning: str, value: float) -> "Metric":
    from prometheus_client.core import GaugeMetricFamily

    return GaugeMetricFamily(f"tally_{name}", meaning, value)


def _gauges(name: str, meaning: str, label: str, values: Mapping[str, float]) -> "Metric":
    from prometheus_client.core import GaugeMetricFamily

    family = GaugeMetricFamily(f"tally_{name}", meaning, labels=[label])
    for kind, value in values.items():
        family.add_metric([kind], value)
    return family
