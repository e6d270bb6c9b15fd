"""The times of a pulse: spread evenly over the waking minutes of each active day, by the user's clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.utils.functional import cached_property

from bot.assistant.models import Pulse

_DAY = 24 * 60
_DAYS_AHEAD = 15  # two of each weekday, in case the clocks skip the first one's times


@dataclass(frozen=True)
class Rhythm:
    pulse: Pulse

    @cached_property
    def waking_minutes(self) -> list[int]:
        quiet: set[int] = set()
        for each in self.pulse.quiet_hours:
            start, end = _minute(time.fromisoformat(each["start"])), _minute(time.fromisoformat(each["end"]))
            quiet.update((start + step) % _DAY for step in range((end - start) % _DAY))
        return [minute for minute in range(_DAY) if minute not in quiet]

    @property
    def interval_minutes(self) -> int:
        return len(self.waking_minutes) // self.pulse.pulses_per_day

    def runs_on(self, day: date) -> int:
        last = self.pulse.last_run_at
        return self.pulse.runs_that_day if last and self._local(last).date() == day else 0

    def allows(self, moment: datetime) -> bool:
        local, pulse = self._local(moment), self.pulse
        is_awake = local.weekday() in pulse.active_days and _minute(local.time()) in self.waking_minutes
        return pulse.enabled and is_awake and self.runs_on(local.date()) < pulse.pulses_per_day

    def next_after(self, moment: datetime) -> datetime | None:
        """Never within half an interval, so that one which caught up is not followed at once by another."""
        last = self.pulse.last_run_at
        earliest = max(moment, last + timedelta(minutes=self.interval_minutes / 2)) if last else moment
        days = (self._local(moment).date() + timedelta(ahead) for ahead in range(_DAYS_AHEAD))
        return next((slot for day in days for slot in self._slots(day) if slot > earliest and self.allows(slot)), None)

    def remaining_today(self, now: datetime) -> int:
        today, upcoming = self._local(now).date(), self.pulse.next_run_at
        ahead = [slot for slot in self._slots(today) if upcoming and slot >= upcoming and self.allows(slot)]
        return max(min(len(ahead), self.pulse.pulses_per_day - self.runs_on(today)), 0)

    def _slots(self, day: date) -> Iterator[datetime]:
        count, waking = self.pulse.pulses_per_day, self.waking_minutes
        for index in range(count):
            clock = time(*divmod(waking[index * len(waking) // count], 60))
            yield datetime.combine(day, clock, self._zone).astimezone(UTC)

    @property
    def _zone(self) -> ZoneInfo:
        return ZoneInfo(self.pulse.user.timezone)

    def _local(self, moment: datetime) -> datetime:
        return moment.astimezone(self._zone)


def _minute(clock: time) -> int:
    return clock.hour * 60 + clock.minute
