"""Cron expressions in a user's zone. A text may hold several, with semicolons between.

A fixed time runs once on a day when the clocks change: the first time that they show it, or as soon as they have
skipped it. An expression with * for its minute or hour goes by the time that really passes.
"""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from heapq import merge
from itertools import chain, islice, pairwise, takewhile
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError
from django.utils.translation import gettext as _

from accounts.errors import Invalid

_LEAST_APART = timedelta(minutes=5)
_MOST_EXPRESSIONS = 6
_FIELDS = 5
_TIMES_CHECKED = 600  # over two days of the densest that is allowed
_SPAN_CHECKED = timedelta(days=8 * 366)
_SHORTHANDS = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
}


def clean(text: str, every: int, now: datetime) -> str:
    """The text as it is stored. Raises Invalid unless it runs, and never twice within five minutes."""
    expressions = [_SHORTHANDS.get(each.strip().lower(), each).split() for each in text.split(";")]
    cron = "; ".join(map(" ".join, expressions))
    try:
        if len(expressions) > _MOST_EXPRESSIONS or {len(each) for each in expressions} != {_FIELDS}:
            raise CronSimError(_("it needs five fields: minute, hour, day, month and weekday"))
        coming = takewhile(lambda time: time < now + _SPAN_CHECKED, _times(cron, "UTC", now))
        times = list(islice(coming, _TIMES_CHECKED))
    except (CronSimError, ValueError) as error:
        message = _("This is not a cron expression (%(cause)s).") % {"cause": error}
        raise Invalid(message, field="cron", reason="bad_cron") from None
    if not times:
        raise Invalid(_("That time never comes."), field="cron", reason="never")
    if any(later - earlier < _LEAST_APART for earlier, later in zip(times, times[every:], strict=False)):
        raise Invalid(_("A job's runs must be at least 5 minutes apart."), field="cron", reason="too_often")
    return cron


def first_after(cron: str, zone: str, moment: datetime) -> datetime | None:
    return next(_times(cron, zone, moment), None)


def following(cron: str, every: int, zone: str, due_at: datetime) -> Iterator[datetime]:
    """The runs after one that was due at this time."""
    last = due_at
    for time in islice(_times(cron, zone, due_at), every - 1, None, every):
        if time - last >= _LEAST_APART:  # a change of the clocks can bring two together
            yield (last := time)


def _times(cron: str, zone: str, after: datetime) -> Iterator[datetime]:
    local = after.astimezone(ZoneInfo(zone))
    each_ones = ((time.astimezone(UTC) for time in CronSim(each, local)) for each in cron.split(";"))
    # In an hour that the clocks repeat, CronSim gives times from its first pass, which may have gone by.
    return (time for before, time in pairwise(chain([after], merge(*each_ones))) if time > max(before, after))
