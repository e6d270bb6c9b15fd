"""Two schedulers and their restarts, in three zones, against times that are worked out without cron."""

import random
from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from django.db.models import Min
from django.utils import timezone

from bot.assistant.models import CronJob, JobRun, Pulse
from bot.assistant.scheduling import cron, runs
from bot.assistant.scheduling.rhythm import Rhythm
from bot.models import InboundMessage
from bot.pipeline import inbound, tasks
from bot.pipeline.due import pulses as pulse_turns
from tests.bot.assistant.scheduling.helpers import on_the_web, tick
from tests.factories import UserFactory
from tests.people import Person

ZONES = {"America/Santiago": "es-CL", "America/Mexico_City": "es-MX", "America/New_York": "en-US"}
# Santiago skips 00:30 and repeats 23:30. New York skips 02:30 and repeats 01:30.
DAILY = [time(0, 30), time(1, 30), time(2, 30), time(23, 30)]
QUIET = [{"start": "23:00", "end": "07:00"}, {"start": "13:00", "end": "15:00"}]
YEAR = date(2026, 1, 1), date(2027, 1, 1)


def midnight(day):
    return datetime.combine(day, time(), UTC)


def first_shown(zone, day, clock):
    """The first minute at which that day's clocks show this time, or a later one."""
    wanted = datetime.combine(day, clock)
    moment = wanted.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    while (moment - timedelta(minutes=1)).astimezone(ZoneInfo(zone)).replace(tzinfo=None) >= wanted:
        moment -= timedelta(minutes=1)
    return moment


def expected(zone, clock, first, last):
    days = (first + timedelta(ahead) for ahead in range(-1, (last - first).days + 1))
    return [moment for day in days if midnight(first) < (moment := first_shown(zone, day, clock)) <= midnight(last)]


def is_quiet(local):
    return not 7 <= local.hour < 23 or 13 <= local.hour < 15


@pytest.mark.parametrize("zone", ZONES)
def test_a_daily_job_has_one_time_on_each_day_of_a_year_from_wherever_it_is_asked(zone):
    for clock in DAILY:
        times, expression = expected(zone, clock, *YEAR), f"{clock.minute} {clock.hour} * * *"
        following = cron.following(expression, 1, zone, midnight(YEAR[0]))
        assert [next(following) for _ in times] == times
        for earlier, later in pairwise(times):
            assert cron.first_after(expression, zone, earlier + timedelta(minutes=45)) == later


def test_an_hourly_job_goes_by_real_hours():
    following = cron.following("0 * * * *", 1, "America/Santiago", start := midnight(date(2026, 4, 4)))

    assert [next(following) for _ in range(48)] == [start + timedelta(hours=each + 1) for each in range(48)]


@pytest.mark.parametrize("zone", ZONES)
def test_a_year_of_pulses_has_none_in_quiet_hours(zone):
    pulse = Pulse(user=UserFactory.build(timezone=zone), enabled=True, quiet_hours=QUIET, active_days=[0, 5, 6])
    rhythm, moment, by_day = Rhythm(pulse), first_shown(zone, YEAR[0], time()), Counter()
    while (local := (moment := rhythm.next_after(moment)).astimezone(ZoneInfo(zone))).year == 2026:
        assert not is_quiet(local)
        by_day[local.date()] += 1

    assert Counter((day.weekday(), count) for day, count in by_day.items()) == {(0, 12): 52, (5, 12): 52, (6, 12): 52}


class Killed(Exception):
    pass


def die(*_, **__):
    raise Killed


def simulate(clock, monkeypatch, zones, first, last):
    """Each tick is late by up to a minute. Some die halfway, and a second scheduler has read the same rows."""
    chance = random.Random(1)
    clock.move_to(midnight(first))
    people = {zone: Person(UserFactory(locale=ZONES[zone], timezone=zone)) for zone in zones}
    for person in people.values():
        person.calls("manage_pulse", action="update_config", enabled=True, pulses_per_day=3, quiet_hours=QUIET)
        for each in DAILY:
            person.calls("manage_cronjob", action="create", message=f"{each}", cron=f"{each.minute} {each.hour} * * *")

    def upcoming():
        return min(model.objects.aggregate(first=Min("next_run_at"))["first"] for model in (CronJob, Pulse))

    while (due := upcoming()) <= midnight(last):
        clock.move_to(due + timedelta(seconds=chance.randrange(60)))
        now = timezone.now()
        stale_jobs = list(CronJob.objects.filter(next_run_at__lte=now))
        stale_pulses = list(Pulse.objects.filter(next_run_at__lte=now))
        if chance.random() < 0.3:
            with monkeypatch.context() as dying:
                dying.setattr(inbound, "store", die)
                with pytest.raises(Killed):
                    tasks.queue_jobs(), tasks.queue_pulses()
            clock.shift(chance.randrange(600))
        tick()
        for job in stale_jobs:
            runs._claim(job, now)
        assert not any(pulse_turns._queue(pulse) for pulse in stale_pulses)
    tick()

    for zone, person in people.items():
        for each in DAILY:
            ran = JobRun.objects.filter(user=person.user, job__message=f"{each}").order_by("pk")
            assert [(run.due_at, run.status) for run in ran] == [
                (at, "done") for at in expected(zone, each, first, last)
            ]
            assert on_the_web(person).count(f"{each}") == len(ran)
        beats = InboundMessage.objects.filter(user=person.user, details__pulse=True)
        times = [person.user.local_time(beat.answered_at) for beat in beats]
        assert not any(map(is_quiet, times))
        assert len(times) == 3 * (last - first).days
        assert max(Counter(each.date() for each in times).values()) == 3


@pytest.mark.parametrize(
    ("zone", "first"),
    [
        ("America/Santiago", date(2026, 4, 4)),
        ("America/Santiago", date(2026, 9, 5)),
    ],
)
def test_the_days_around_a_change_of_the_clocks(db, clock, monkeypatch, zone, first):
    simulate(clock, monkeypatch, [zone], first, first + timedelta(2))


@pytest.mark.long
def test_a_whole_year(db, clock, monkeypatch):
    simulate(clock, monkeypatch, ZONES, *YEAR)


def test_a_tick_costs_the_same_however_many_users_have_nothing_due(ana, django_assert_num_queries):
    ana.calls("manage_cronjob", action="create", message="x", cron="@daily")
    ana.calls("manage_pulse", action="update_config", enabled=True)

    with django_assert_num_queries(4):
        tasks.queue_jobs(), tasks.queue_pulses()
