"""The admin's home, as figures and charts."""

import math
from collections.abc import Iterable, Sequence

from django.utils import timezone

from inbox import figures
from inbox.admin.charts import Chart, stacked
from inbox.figures import Data

_WINDOWS = {6: "6 hours", 24: "24 hours", 72: "3 days", 168: "7 days"}
_MOST_COLUMNS = 30
_RANKED = 6


def board(hours: int) -> Data:
    activity, ratings = figures.activity(hours), figures.ratings_by_day()
    usage, months = figures.usage(timezone.now().date().replace(day=1)), figures.cost_by_month()
    rated = {name: (name, [each[name] for each in ratings]) for name in ("good", "bad")}
    costs = {"spent": ("main", [float(each["cost_usd"]) for each in months])}
    return {
        "windows": _WINDOWS,
        "activity": activity,
        "review": figures.review_queue(),
        "charts": _activity_charts(activity["by_hour"]),
        "channels": _ranked((name, count, f"{count:,}") for name, count in activity["channels"].items()),
        "ratings": stacked("Good against bad, by day", [f"{each['day']:%d %b}" for each in ratings], rated),
        "month_cost": _dollars(float(usage["cost_usd"])),
        "months": stacked("By month", [f"{each['month']:%b}" for each in months], costs, _dollars, least=0.02),
        "models": _by_cost(usage["by_model"], "model"),
        "users": _by_cost(usage["by_user"], "email"),
    }


def _activity_charts(by_hour: Sequence[Data]) -> list[Chart]:
    size = math.ceil(len(by_hour) / _MOST_COLUMNS)
    groups = [by_hour[start : start + size] for start in range(0, len(by_hour), size)]
    labels = [group[0]["hour"].strftime("%H:%M" if size == 1 else "%a %Hh") for group in groups]

    def total(name: str) -> list[int]:
        return [sum(hour[name] for hour in group) for group in groups]

    def rest(whole: str, *parts: str) -> list[int]:
        return [sum(hour[whole] - sum(hour[part] for part in parts) for hour in group) for group in groups]

    waited = [sum((hour["mean_latency_ms"] or 0) * hour["turns"] for hour in group) for group in groups]
    latency = [milliseconds / (turns or 1) for milliseconds, turns in zip(waited, total("turns"), strict=True)]
    busiest = [max(hour["active_chats"] for hour in group) for group in groups]
    messages = {"received": ("main", total("received")), "sent": ("soft", rest("messages", "received"))}
    understood = {
        "parser": ("main", total("without_model")),
        "model": ("soft", total("with_model")),
        "neither": ("warn", rest("turns", "without_model", "with_model")),
    }
    return [
        stacked("Messages", labels, messages),
        stacked("Read by", labels, understood),
        stacked("Active chats in an hour", labels, {"chats": ("main", busiest)}),
        stacked("Mean latency, in ms", labels, {"ms": ("main", latency)}),
        stacked("Errors", labels, {"errors": ("bad", total("errors"))}),
    ]


def _by_cost(rows: Sequence[Data], name: str) -> list[Data]:
    costs = [(row[name] or "no account", float(row["cost_usd"])) for row in rows[:_RANKED]]
    return _ranked((label, cost, _dollars(cost)) for label, cost in costs)


def _ranked(rows: Iterable[tuple[str, float, str]]) -> list[Data]:
    listed = list(rows)
    most = max((value for _, value, _ in listed), default=0) or 1
    return [{"name": name, "percent": round(100 * value / most), "figure": figure} for name, value, figure in listed]


def _dollars(amount: float) -> str:
    return f"${amount:,.4f}" if 0 < amount < 0.01 else f"${amount:,.2f}"
