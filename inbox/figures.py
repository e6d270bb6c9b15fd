"""The dashboard's figures. Each reads a range of time on an index, in a fixed number of queries."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Avg, CharField, Count, F, Func, Min, Q, QuerySet, Sum
from django.utils import timezone

from inbox.models import ChatMessage, ChatSession, Feedback, ModelCall, Rating, Role, SessionStatus, Trace
from inbox.signs import BY_TAG, Sign

Data = dict[str, Any]

DEFAULT_HOURS = 24
MOST_HOURS = 168

_FAILED = Q(signs__gte=Sign.ERROR.value)
_MISSED = Sign.ERROR | Sign.NOT_UNDERSTOOD


class _Period(Func):
    """The start of `created_at` as text, in UTC. Django's Trunc would call Python for each row on SQLite."""

    template = "TO_CHAR(%(expressions)s AT TIME ZONE 'UTC', '%(pattern)s')"
    output_field = CharField()

    def __init__(self, pattern: str) -> None:
        super().__init__("created_at", pattern=pattern, length=len(pattern.removesuffix("24")))

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return self.as_sql(compiler, connection, template="SUBSTR(%(expressions)s, 1, %(length)s)")


_HOUR, _DAY, _MONTH = _Period("YYYY-MM-DD HH24"), _Period("YYYY-MM-DD"), _Period("YYYY-MM")


def activity(hours: int) -> Data:
    now = timezone.now()
    since = now - timedelta(hours=hours)
    messages = ChatMessage.objects.filter(created_at__gte=since).order_by()
    received = messages.filter(role=Role.USER)
    turns = Trace.objects.filter(created_at__gte=since).alias(missed=F("signs").bitand(_MISSED.value))
    said = _by(
        _HOUR,
        messages,
        messages=Count("*"),
        received=Count("role", filter=Q(role=Role.USER)),
        active_chats=Count("session", filter=Q(role=Role.USER), distinct=True),
    )
    handled = _by(
        _HOUR,
        turns,
        turns=Count("*"),
        errors=Count("signs", filter=_FAILED),
        without_model=Count("signs", filter=Q(llm_calls=0, missed=0)),
        with_model=Count("signs", filter=Q(llm_calls__gt=0, missed=0)),
        mean_latency_ms=Avg("latency_ms"),
    )
    counted = ("messages", "received", "turns", "errors", "without_model", "with_model")
    empty = dict.fromkeys([*counted, "active_chats"], 0) | {"mean_latency_ms": None}
    starts = [since.replace(minute=0, second=0, microsecond=0) + timedelta(hours=each) for each in range(hours + 1)]
    by_hour = [
        {"hour": start, **empty, **said.get(f"{start:%Y-%m-%d %H}", {}), **handled.get(f"{start:%Y-%m-%d %H}", {})}
        for start in starts
    ]
    totals = {name: sum(each[name] for each in by_hour) for name in counted}
    channels = received.values_list("session__channel").annotate(count=Count("*")).order_by("-count")
    return {
        "hours": hours,
        **totals,
        "active_users": received.aggregate(count=Count("session__user", distinct=True))["count"],
        "channels": dict(channels),
        "latency": _latency(list(turns.values_list("latency_ms").annotate(Count("signs")).order_by("latency_ms"))),
        "share_without_model": round(totals["without_model"] / totals["turns"], 4) if totals["turns"] else None,
        "by_hour": by_hour,
    }


def review_queue() -> Data:
    waiting = ChatSession.objects.filter(status=SessionStatus.NEW)
    oldest = waiting.aggregate(oldest=Min("last_message_at"))["oldest"]
    return {
        "waiting": waiting.count(),
        "troubled": waiting.filter(trouble__gt=0).count(),
        "oldest_waiting_seconds": max(round((timezone.now() - oldest).total_seconds()), 0) if oldest else 0,
    }


def ratings_by_day(days: int = 30) -> list[Data]:
    """From staff and users together."""
    first = timezone.now().date() - timedelta(days=days - 1)
    rated = _by(_DAY, Feedback.objects.filter(created_at__gte=_midnight(first)), **_ratings())
    each_day = [first + timedelta(days=number) for number in range(days)]
    return [{"day": day, **rated.get(day.isoformat(), dict.fromkeys(Rating.values, 0))} for day in each_day]


def stats() -> Data:
    """Of all time, so it reads every session."""
    signs = {f"sign_{sign.value}": F("signs").bitand(sign.value) for sign in Sign}
    sessions = ChatSession.objects.alias(**signs).aggregate(
        **{status: Count("status", filter=Q(status=status)) for status in SessionStatus.values},
        **{tag: Count("status", filter=Q(**{f"sign_{sign.value}__gt": 0})) for tag, sign in BY_TAG.items()},
        all_turns=Sum("turns", default=0),
        troubled=Sum("troubled_turns", default=0),
    )
    by_status, turns = {status: sessions[status] for status in SessionStatus.values}, sessions["all_turns"]
    return {
        "sessions": sum(by_status.values()),
        "by_status": by_status,
        "messages": ChatMessage.objects.count(),
        "quality": {
            "score": round(100 * (1 - sessions["troubled"] / turns)) if turns else None,
            "turns": turns,
            "troubled_turns": sessions["troubled"],
            "sessions_by_tag": {tag: sessions[tag] for tag in BY_TAG},
            "staff_ratings": Feedback.objects.filter(by_staff=True).aggregate(**_ratings()),
            "user_ratings": Feedback.objects.filter(by_staff=False).aggregate(**_ratings()),
        },
    }


def usage(month: date) -> Data:
    """Model calls in a calendar month of UTC, costliest first."""
    calls = ModelCall.objects.filter(created_at__gte=_midnight(month), created_at__lt=_midnight(_months_on(month, 1)))
    by_user = calls.values("user_id", email=F("user__email"))
    return {
        "month": f"{month:%Y-%m}",
        **_priced(calls.aggregate(**_costs())),
        "by_model": _costliest_first(calls.values("model"), "model"),
        "by_user": _costliest_first(by_user, "user_id"),
        "by_day": [{"day": day, **_priced(sums)} for day, sums in sorted(_by(_DAY, calls, **_costs()).items())],
    }


def cost_by_month(months: int = 6) -> list[Data]:
    each_month = [_months_on(timezone.now().date(), -back) for back in reversed(range(months))]
    calls = ModelCall.objects.filter(created_at__gte=_midnight(each_month[0]))
    spent = _by(_MONTH, calls, micros=Sum("cost_micros"))
    return [{"month": month, **_priced(spent.get(f"{month:%Y-%m}", {"micros": 0}))} for month in each_month]


def _by(period: _Period, rows: QuerySet[Any], **sums: Any) -> dict[str, Data]:
    return {row.pop("period"): row for row in rows.values(period=period).annotate(**sums).order_by()}


def _latency(counts: Sequence[tuple[int, int]]) -> Data:
    """From how many turns took each number of milliseconds, in rising order."""
    total = sum(count for _, count in counts)

    def percentile(share: float) -> int | None:
        seen = 0
        return next((taken for taken, count in counts if (seen := seen + count) >= share * total), None)

    mean = round(sum(taken * count for taken, count in counts) / total) if total else None
    return {"mean_ms": mean, "p50_ms": percentile(0.5), "p95_ms": percentile(0.95), "p99_ms": percentile(0.99)}


def _ratings() -> Data:
    return {rating: Count("rating", filter=Q(rating=rating)) for rating in Rating.values}


def _costs() -> Data:
    sums = {"tokens_in": "input_tokens", "tokens_out": "output_tokens", "micros": "cost_micros"}
    return {"calls": Count("*"), **{name: Sum(column, default=0) for name, column in sums.items()}}


def _costliest_first(groups: QuerySet[Any, Any], then_by: str) -> list[Data]:
    return list(map(_priced, groups.annotate(**_costs()).order_by("-micros", then_by)))


def _priced(sums: Any) -> Data:
    names = {"tokens_in": "input_tokens", "tokens_out": "output_tokens"}
    rest = {names.get(name, name): value for name, value in sums.items() if name != "micros"}
    return rest | {"cost_usd": f"{Decimal(sums['micros']).scaleb(-6):f}"}


def _months_on(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, UTC)
