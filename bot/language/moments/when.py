"""What some words say of a time, and the moment or the cron expression that it comes to."""

from dataclasses import dataclass, fields, replace
from datetime import UTC, date, datetime, time, timedelta
from math import gcd
from typing import Any, NamedTuple

from bot.language.durations import add_months, end_of_month

LAST = 31  # as a day of the month, or a week of it

_USUAL_TIME = time(9)
_LATEST_TAKEN_FOR_AFTERNOON = 6  # "a las 3" is not at dawn
_EVENING = 18
_DAYS_SEARCHED = 8 * 366  # from one 29 February to the next
_MINUTES = {"minute": 1, "hour": 60}
_DAYS = {"day": 1, "week": 7}
_MONTHS = {"month": 1, "year": 12}
_LISTS = ("weekdays", "days_of_month", "clocks")


class Clock(NamedTuple):
    hour: int
    minute: int = 0
    is_exact: bool = False  # or else it may be of either half of the day


class Recurrence(NamedTuple):
    cron: str
    every: int = 1  # of the expression's times, each how many count
    starts_on: date | None = None


@dataclass(frozen=True)
class When:
    """A field is None, or empty, if the words leave it unsaid."""

    day: date | None = None
    ahead: tuple[str, int] | None = None  # a unit, and how many from now
    weekdays: tuple[int, ...] = ()  # 0 is Monday
    week_of_month: int | None = None
    days_of_month: tuple[int, ...] = ()
    month: int | None = None
    skips_today: bool | None = None
    clocks: tuple[Clock, ...] = ()
    part_of_day: int | None = None  # the hour that it stands for
    repeats: tuple[str, int] | None = None  # a unit, and each how many

    @property
    def has_time(self) -> bool:
        return bool(self.clocks or self.part_of_day is not None or self._is_minutes_ahead)

    @property
    def has_day(self) -> bool:
        return bool(self.day or self.ahead or self.weekdays or self.days_of_month or self.repeats)

    def joined(self, other: "When", *, listing: bool = False) -> "When | None":
        """None if they disagree. With `listing`, the second may add to the first's days or times."""
        merged: dict[str, Any] = {}
        for name in (each.name for each in fields(self)):
            mine, theirs = getattr(self, name), getattr(other, name)
            if theirs in (None, ()) or mine == theirs:
                continue
            if mine in (None, ()):
                merged[name] = theirs
            elif name in _LISTS and listing:
                merged[name] = mine + theirs
            elif name == "repeats" and ("week", 1) in (mine, theirs):  # "los lunes, cada dos semanas"
                merged[name] = mine if theirs == ("week", 1) else theirs
            elif name == "ahead" and self._is_minutes_ahead and other._is_minutes_ahead:
                merged[name] = ("minute", sum(_MINUTES[unit] * count for unit, count in (mine, theirs)))
            else:
                return None
        return replace(self, **merged)

    def corrected(self, other: "When") -> "When":
        """The other's day and time, and where it leaves one unsaid, this one's."""
        kept_day = replace(self, clocks=(), part_of_day=None) if not other.has_day else When()
        kept_time = When(clocks=self.clocks, part_of_day=self.part_of_day) if not other.has_time else When()
        return other.joined(kept_time if other.has_day else kept_day) or other

    def moment(self, now: datetime) -> datetime | None:
        """The one time that is meant, in `now`'s zone. It may have passed. None if there is no such day."""
        if self.ahead and self._is_minutes_ahead:  # counted in UTC, since the clocks may change meanwhile
            later = now.astimezone(UTC) + timedelta(minutes=_MINUTES[self.ahead[0]] * self.ahead[1])
            return later.astimezone(now.tzinfo)
        if len(self.clocks) > 1 or len(self.days_of_month or self.weekdays) > 1:
            return None
        if fixed := self._fixed_day(now.date()):
            return self._on(fixed, now)
        days = (now.date() + timedelta(ahead) for ahead in range(bool(self.skips_today), _DAYS_SEARCHED))
        return next((moment for day in days if self._fits(day) and (moment := self._on(day, now)) > now), None)

    def recurrence(self, now: datetime) -> Recurrence | None:
        """None if it does not repeat, or does so in a way that no expression can say."""
        if not self.repeats:
            return None
        unit, count = self.repeats
        if unit in _MINUTES:
            return self._within_a_day(_MINUTES[unit] * count, now)
        is_from_a_date = bool(self.month and unit != "year")  # "cada 3 meses desde el 5 de abril"
        first = self.moment(now) if is_from_a_date else None
        starts_on = first.date() if first else self._fixed_day(now.date())
        start = starts_on or now.date()
        hours_at: dict[int, list[int]] = {}
        for each in self.times():
            hours_at.setdefault(each.minute, []).append(each.hour)
        days = (replace(self, month=None, days_of_month=()) if is_from_a_date else self)._cron_days(unit, start)
        if count > 1 and max(len(self.clocks), len(self.weekdays), len(self.days_of_month)) > 1:
            return None
        parts = [f"{minute} {_listed(hours)} {each}" for minute, hours in hours_at.items() for each in days]
        return Recurrence("; ".join(parts), count, starts_on)

    def times(self) -> list[time]:
        if not self.clocks:
            return [_USUAL_TIME if self.part_of_day is None else time(self.part_of_day)]
        return [time(self._hour_of(clock), clock.minute) for clock in self.clocks]

    @property
    def _is_minutes_ahead(self) -> bool:
        return bool(self.ahead and self.ahead[0] in _MINUTES)

    def _hour_of(self, clock: Clock) -> int:
        hour, part = clock.hour, self.part_of_day
        if clock.is_exact:
            return hour
        if part is None:
            return hour + 12 * (hour <= _LATEST_TAKEN_FOR_AFTERNOON)
        is_past_midnight = part >= _EVENING and hour % 12 < _LATEST_TAKEN_FOR_AFTERNOON
        return hour % 12 + 12 * (part >= 12 and not is_past_midnight)

    def _on(self, day: date, now: datetime) -> datetime:
        moment = datetime.combine(day, self.times()[0], now.tzinfo)
        is_open = bool(self.clocks) and not self.clocks[0].is_exact and self.part_of_day is None
        is_todays = day == now.date() and not (self.weekdays or self.days_of_month)
        if is_open and is_todays and moment.hour < 12 and moment <= now < moment + timedelta(hours=12):
            return moment + timedelta(hours=12)  # "a las 8", said at noon
        is_tonight = self.ahead == ("day", 0) and moment <= now and moment.hour < _LATEST_TAKEN_FOR_AFTERNOON
        return moment + timedelta(1) if is_tonight and (self.part_of_day or 0) >= _EVENING else moment

    def _fixed_day(self, today: date) -> date | None:
        if self.day or not self.ahead or self._is_minutes_ahead:
            return self.day
        unit, count = self.ahead
        if unit in _DAYS:
            day = today + timedelta(_DAYS[unit] * count)
            return day + timedelta(self.weekdays[0] - day.weekday()) if unit == "week" and self.weekdays else day
        day = add_months(today, _MONTHS[unit] * count)
        return day.replace(day=min(self.days_of_month[0], _length(day))) if self.days_of_month else day

    def _fits(self, day: date) -> bool:
        if self.month not in (None, day.month):
            return False
        if self.days_of_month:
            wanted = self.days_of_month[0]
            return day.day == (wanted if self.month and wanted != LAST else min(wanted, _length(day)))
        weeks = (None, (day.day + 6) // 7, LAST if day.day + 7 > _length(day) else None)
        return (not self.weekdays or day.weekday() in self.weekdays) and self.week_of_month in weeks

    def _within_a_day(self, minutes: int, now: datetime) -> Recurrence:
        days = f"* * {_weekdays(self.weekdays) or '*'}"
        hours, odd = divmod(minutes, 60)
        if odd:
            step = gcd(minutes, 60)
            return Recurrence(f"*/{step} * {days}", minutes // step)
        if hours > 1 and 24 % hours == 0:  # counted from now, as for a pill
            return Recurrence(f"{now.minute} {_listed(list(range(now.hour % hours, 24, hours)))} {days}")
        return Recurrence(f"0 * {days}", hours)

    def _cron_days(self, unit: str, start: date) -> list[str]:
        """The last three fields of each expression that it takes."""
        if self.week_of_month and self.weekdays:
            week = "L" if self.week_of_month == LAST else f"#{self.week_of_month}"
            return [f"* * {_weekdays(self.weekdays[:1])}{week}"]
        if unit in _DAYS and not self.days_of_month:
            return [f"* * {_weekdays(self.weekdays or ((start.weekday(),) if unit == 'week' else ())) or '*'}"]
        days = sorted(set(self.days_of_month or (start.day,)))
        listed = ",".join("L" if day == LAST else str(day) for day in days)
        if month := self.month or (start.month if unit == "year" else None):
            return [f"{listed} {month} *"]
        # Cron would skip February.
        return [f"{listed} * *", *(["L 2 *"] if days[-1] in (29, 30) else [])]


def _length(day: date) -> int:
    return end_of_month(day).day


def _weekdays(weekdays: tuple[int, ...]) -> str:
    return _listed([(each + 1) % 7 for each in weekdays])


def _listed(numbers: list[int]) -> str:
    return ",".join(map(str, sorted(set(numbers))))
