"""Find the days that are named and not numbered: "on Christmas Eve", "el primer lunes de marzo"."""

from datetime import date, timedelta

from bot.language.durations import add_months, end_of_month
from bot.language.pieces import EDGE, Day, Row
from bot.language.words.cues import Cue

_SHOPPING_SEASON = timedelta(90)  # so long before a holiday, it is what something is for
_WEEKS_IN_A_MONTH = 4


def find_occasions(row: Row, today: date) -> Row:
    if not any(word.meaning.holiday or word.meaning.weekday is not None for word in row):
        return row
    return row.rewrite(lambda row, index: _holiday(row, index, today) or _nth_weekday(row, index, today))


def _holiday(row: Row, index: int, today: date) -> Day | None:
    word, before, after = row[index], row.at(index - 1), row.at(index + 1)
    is_when = (before.has(Cue.BREAK) or before.text in ("on", "en")) and (after is EDGE or after.has(Cue.BREAK))
    if not (word.meaning.holiday and is_when and row.names_a_thing and len(row.nouns) > 1):
        return None
    day = date.fromisoformat(f"{today.year}-{word.meaning.holiday}")
    latest = day if day <= today else add_months(day, -12)
    is_coming = add_months(latest, 12) - today < _SHOPPING_SEASON
    return None if is_coming else Day(start=word.start, end=word.end, day=latest)


def _nth_weekday(row: Row, index: int, today: date) -> Day | None:
    lead = row[index]
    nth_at = index + lead.has(Cue.THE)
    nth, weekday = row.at(nth_at).meaning.day_of_month, row.at(nth_at + 1).meaning.weekday
    is_last = row.at(nth_at).has(Cue.LAST)
    if weekday is None or not (is_last or (nth and nth <= _WEEKS_IN_A_MONTH)):
        return None
    name = row.after(nth_at + 1, Cue.OF)
    if month := name.meaning.month:
        first = date(today.year - (month > today.month), month, 1)
    elif name.meaning.period in ("month", "last_month"):
        first = add_months(today.replace(day=1), -(name.meaning.period == "last_month"))
    else:
        return None
    days = (first + timedelta(offset) for offset in range(end_of_month(first).day))
    day = [day for day in days if day.weekday() == weekday][nth - 1 if nth else -1]
    return Day(start=lead.start, end=name.end, day=day)
