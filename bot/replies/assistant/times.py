"""Times and cron expressions, as people say them."""

import re
from datetime import datetime, time
from itertools import pairwise

from babel.dates import format_time

from bot.replies.voice import Voice

_NUMBERS = re.compile(r"\d+(-\d+)?(,\d+(-\d+)?)*")
_NTH_WEEKDAY = re.compile(r"(\d)(?:#([1-4])|L)")
_FOR_FEBRUARY = "L 2 *"
_MOST_CLOCKS = 4
_WORKDAYS = [0, 1, 2, 3, 4]


def clock(voice: Voice, at: time) -> str:
    return format_time(at, voice.say("schedule.clock"), locale=voice.babel_locale)


def moment(voice: Voice, iso: str) -> str:
    """A local time with its day: "tomorrow at 9:00 am", "el viernes 20 de marzo a las 9:00"."""
    day = iso[:10]
    is_near = abs((datetime.fromisoformat(iso).date() - voice.today).days) <= 1
    named = voice.day(day) if is_near else voice.say("schedule.day", weekday=voice.weekday(day), date=voice.date(day))
    return f"{named} {_at(voice, [datetime.fromisoformat(iso).time()])}"


def recurrence(voice: Voice, cron: str, every: int = 1) -> str:
    """In words if it is of a usual shape, and otherwise as it was written."""
    expressions = [each.split(maxsplit=2) for each in cron.split("; ")]
    days = {each[2] for each in expressions}
    days -= {_FOR_FEBRUARY} if len(days) > 1 else set()
    said = _in_words(voice, expressions, days.pop(), every) if len(days) == 1 else None
    if said:
        return said
    return voice.say("schedule.cron", cron=cron) + (voice.say("schedule.one_in", count=every) if every > 1 else "")


def weekdays(voice: Voice, numbers: list[int]) -> str:
    if len(numbers) == 7 or numbers == _WORKDAYS:
        return voice.say("schedule.daily" if len(numbers) == 7 else "schedule.workdays")
    return voice.say("schedule.weekly", days=voice.join([voice.weekday_name(each) for each in numbers]))


def _in_words(voice: Voice, expressions: list[list[str]], days: str, every: int) -> str | None:
    if interval := _interval(voice, expressions[0][0], expressions[0][1], every):
        on = "" if days == "* * *" else _days(voice, days, 1)
        return None if on is None or len(expressions) > 1 else ", ".join(filter(None, [interval, on]))
    if not all(_listed(minutes) and _listed(hours) for minutes, hours, _ in expressions):
        return None
    times = sorted({time(h, m) for minutes, hours, _ in expressions for h in _listed(hours) for m in _listed(minutes)})
    is_plain = len(times) <= _MOST_CLOCKS and (every == 1 or len(times) == 1)
    on = _days(voice, days, every)
    return f"{on} {_at(voice, times)}" if on and is_plain else None


def _interval(voice: Voice, minutes: str, hours: str, every: int) -> str | None:
    step = minutes.removeprefix("*/").replace("*", "1")
    if hours == "*" and minutes.startswith("*") and step.isdecimal() and 60 % int(step) == 0:
        return voice.say("schedule.minutes", count=int(step) * every)
    listed = list(range(24)) if hours == "*" else _listed(hours)
    gaps = {later - earlier for earlier, later in pairwise([*listed, listed[0] + 24])} if listed else set()
    if not minutes.isdecimal() or len(gaps) != 1 or len(listed) <= _MOST_CLOCKS:
        return None
    return voice.say("schedule.hours" if (count := gaps.pop() * every) > 1 else "schedule.hourly", count=count)


def _days(voice: Voice, fields: str, every: int) -> str | None:
    day, month, weekday = fields.split()
    if day == month == weekday == "*":
        return voice.say("schedule.days", count=every) if every > 1 else voice.say("schedule.daily")
    if day == month == "*" and (nth := _NTH_WEEKDAY.fullmatch(weekday)) and every == 1:
        name = voice.weekday_name((int(nth[1]) - 1) % 7)
        return voice.say("schedule.nth", nth=voice.say(f"schedule.nth_{nth[2] or 'last'}"), weekday=name)
    if day == month == "*" and (numbers := sorted({(each - 1) % 7 for each in _listed(weekday)})):
        if every == 1:
            return weekdays(voice, numbers)
        if len(numbers) > 1:
            return None
        return voice.say("schedule.weeks", count=every, weekday=voice.weekday_name(numbers[0]))
    if weekday != "*" or not all(each.isdecimal() or each == "L" for each in day.split(",")):
        return None
    listed = voice.join([voice.say("schedule.last_day") if each == "L" else each for each in day.split(",")])
    if month.isdecimal() and every == 1:
        return voice.say("schedule.yearly", days=listed, month=voice.month(f"{voice.today.year}-{int(month):02}"))
    if month != "*" or (every > 1 and "," in day):
        return None
    return voice.say("schedule.months" if every > 1 else "schedule.monthly", days=listed, count=every)


def _at(voice: Voice, times: list[time]) -> str:
    key = "schedule.at_one" if times[0].hour == 1 else "schedule.at"
    return voice.say(key, times=voice.join([clock(voice, each) for each in times]))


def _listed(field: str) -> list[int]:
    """Empty for a field that is more than numbers and ranges."""
    ranges = [each.split("-") for each in field.split(",")] if _NUMBERS.fullmatch(field) else []
    return sorted({number for ends in ranges for number in range(int(ends[0]), int(ends[-1]) + 1)})
