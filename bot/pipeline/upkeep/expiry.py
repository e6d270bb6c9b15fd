"""Deletes the working papers of old turns. Transcripts and ledgers are not among them."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone

from bot.messages import SCHEDULE
from bot.models import EvaluationCase, InboundMessage, InboundStatus, OutboundMessage, OutboundStatus, ToolRun
from inbox.models import Feedback, Trace

_BATCH = 500
_PAUSE_SECONDS = 0.05  # in which a turn of another process gets SQLite's write lock
_LEADING_UP = timedelta(days=1)
_EXPIRED = "expired:"
_FOR_WRITING_BACK = ("phone", "language", "name")

_ShouldStop = Callable[[], bool]


def expire(should_stop: _ShouldStop = lambda: False) -> None:
    now = timezone.now()
    traced, received = now - timedelta(days=settings.TRACE_DAYS), now - timedelta(days=settings.PAYLOAD_DAYS)
    settled = InboundMessage.objects.filter(~Exists(OutboundMessage.objects.filter(inbound=OuterRef("pk"))))
    steps: list[tuple[QuerySet[Any], Callable[[QuerySet[Any]], None]]] = [
        (Trace.objects.filter(created_at__lt=traced), _expire_traces),
        (ToolRun.objects.filter(created_at__lt=traced), _delete),
        (
            OutboundMessage.objects.filter(created_at__lt=received).exclude(status__in=OutboundStatus.still_to_go()),
            _delete,
        ),
        (settled.filter(status=InboundStatus.DONE, received_at__lt=received), _expire_inbound),
    ]
    for rows, step in steps:
        for batch in _batches(rows, should_stop):
            step(batch)


def _expire_traces(batch: QuerySet[Trace]) -> None:
    """A rating, and a case made from one, need the turn's trace and those that led up to it."""
    traces = list(batch.only("session", "created_at"))
    sessions = {trace.session_id for trace in traces}
    reviewed = defaultdict(list)
    for model, reply in ((Feedback, "message"), (EvaluationCase, "reply")):
        found = model.objects.filter(**{f"{reply}__session__in": sessions, f"{reply}__trace__isnull": False})
        for session, pk, at in found.values_list(f"{reply}__session", f"{reply}__trace", f"{reply}__trace__created_at"):
            reviewed[session].append((pk, at))
    needed = [
        trace.pk
        for trace in traces
        if any(trace.pk <= pk and at - trace.created_at <= _LEADING_UP for pk, at in reviewed[trace.session_id])
    ]
    _delete(batch.exclude(pk__in=needed))


def _expire_inbound(batch: QuerySet[InboundMessage]) -> None:
    """A person's last message in a chat stays, emptied: it says that they use that chat, and how to write to them."""
    chats = set(batch.values_list("conversation", flat=True))
    written = InboundMessage.objects.filter(conversation__in=chats).exclude(channel=SCHEDULE)
    last = [row["last"] for row in written.values("conversation", "user").annotate(last=Max("pk"))]
    _delete(batch.exclude(pk__in=last))
    for pk, details in list(batch.exclude(delivery_id__startswith=_EXPIRED).values_list("pk", "details")):
        kept = {name: details[name] for name in _FOR_WRITING_BACK if name in details}
        batch.filter(pk=pk).update(delivery_id=f"{_EXPIRED}{pk}", text="", button="", error="", ref="", details=kept)


def _delete(batch: QuerySet[Any]) -> None:
    batch.only("pk").delete()


def _batches(rows: QuerySet[Any], should_stop: _ShouldStop) -> Iterator[QuerySet[Any]]:
    in_order, last = rows.order_by("pk").values_list("pk", flat=True), 0
    while not should_stop() and (ids := list(in_order.filter(pk__gt=last)[:_BATCH])):
        yield rows.model.objects.filter(pk__in=ids)
        if len(ids) < _BATCH:
            return
        last = ids[-1]
        time.sleep(_PAUSE_SECONDS)
