"""Wording for the files that Tally sends: the month's chart, and an export."""

from bot.replies import budgets, charts, spending
from bot.replies.charts import Bar, MonthChart
from bot.replies.voice import Data, Voice, capitalised


def chart_caption(voice: Voice, data: Data) -> str:
    """It stands by itself, for the terminal and for those who cannot see the picture."""
    lines = [spending.month_so_far(voice, data)]
    if data["categories"]:
        largest = (f"{each['category']} ({voice.amount(each, 'total_minor')})" for each in data["categories"][:3])
        lines.append(voice.say("chart.largest", categories=voice.join(list(largest))))
    if data["budget"] and data["month"] == f"{voice.today:%Y-%m}":
        lines.append(budgets.standing(voice, data["budget"]))
    return "\n".join(lines)


def month_chart(voice: Voice, data: Data) -> MonthChart:
    def rest(count: int, spent: int) -> Bar:
        return Bar(voice.say("chart.rest", count=count), voice.minor(spent), spent)

    bars = [_bar(voice, each["category"], each["total_minor"], each["budget"]) for each in data["categories"]]
    total = _bar(voice, voice.say("chart.spent"), data["total_minor"], data["budget"])
    apart = [voice.amount(each) for each in data["unconverted"]]
    footer = voice.say("chart.apart", amounts=voice.join(apart)) if apart else ""
    return MonthChart(capitalised(voice.month(data["month"])), total, charts.fitted(bars, rest), footer)


def exported(voice: Voice, data: Data) -> str:
    return voice.say("export.here", format=voice.say(f"export.{data['format']}"), url=data["page"])


def _bar(voice: Voice, label: str, spent: int, budget: Data | None) -> Bar:
    if not budget:
        return Bar(label, voice.minor(spent), spent)
    remaining, limit = budget["remaining_minor"], budget["limit_minor"]
    key = "chart.over" if remaining < 0 else "chart.left"
    note = voice.say(key, amount=voice.minor(abs(remaining)), limit=voice.minor(limit))
    return Bar(label, voice.minor(spent), spent, limit, note)
