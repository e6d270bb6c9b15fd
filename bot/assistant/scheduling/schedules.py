"""When a job runs, from whichever way that was said."""

import re
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from accounts.errors import Invalid
from bot.assistant.scheduling import cron
from bot.language import moments
from finance.access import Access
from finance.periods import YEARS

_A_DAY_ALONE = re.compile(r"\d{4}-\d\d-\d\d")
_LOOKS_LIKE_CRON = re.compile(r"@\w+|[\d*][\d*,/-]* [\d*][\d*,/-]* \S+ \S+ \S+(;.*)?")


class Schedule(NamedTuple):
    cron: str = ""
    every: int = 1
    run_at: datetime | None = None
    not_before: datetime | None = None  # of an expression's first run


def from_cron(access: Access, text: str, every: int = 1) -> Schedule:
    return Schedule(cron.clean(text, every, access.now), every)


def from_timestamp(access: Access, text: str, *, field: str = "run_at") -> Schedule:
    """ISO 8601. With no offset it is the user's local time, and with no time 09:00."""
    try:
        moment = datetime.fromisoformat(f"{text}T09:00" if _A_DAY_ALONE.fullmatch(text) else text)
    except ValueError:
        raise Invalid(_("Give a real date and time, such as 2027-03-05T18:30."), field=field) from None
    return _once(access, moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(access.user.timezone)), field)


def from_words(access: Access, text: str, current: Schedule | None = None) -> Schedule:
    """Plain words in either language, or one of the other two forms. A time alone keeps the `current` days."""
    if _LOOKS_LIKE_CRON.fullmatch(text):
        return from_cron(access, text)
    if _A_DAY_ALONE.match(text) and text[10:11] in ("", "T"):
        return from_timestamp(access, text, field="when")
    if not (when := moments.read_when(text, access.user.locale)):
        message = _("Say when in a way such as “tomorrow at 3pm” or “every Monday at 9”.")
        raise Invalid(message, field="when", reason="unread_time")
    now = access.user.local_time(access.now)
    if current and not when.has_day and (retimed := _retimed(access, current, when)):
        return retimed
    if recurrence := when.recurrence(now):
        first = recurrence.starts_on
        eve = datetime.combine(first, time(), now.tzinfo) - timedelta(seconds=1) if first else None
        return from_cron(access, recurrence.cron, recurrence.every)._replace(not_before=eve)
    if when.repeats or not (moment := when.moment(now)):
        raise Invalid(_("No one time or repeating time fits these words."), field="when", reason="no_such_time")
    return _once(access, moment, "when")


def _retimed(access: Access, current: Schedule, when: moments.When) -> Schedule | None:
    if not current.cron:
        day = access.user.local_time(current.run_at or access.now).date()
        same_day = when.joined(moments.When(day=day)) if day > access.today else None
        moment = same_day and same_day.moment(access.user.local_time(access.now))
        return _once(access, moment, "when") if moment else None
    days = dict.fromkeys(each.split(maxsplit=2)[2] for each in current.cron.split(";"))
    expressions = [f"{clock.minute} {clock.hour} {each}" for clock in when.times() for each in days]
    return from_cron(access, "; ".join(expressions), current.every)


def _once(access: Access, moment: datetime, field: str) -> Schedule:
    if moment.year >= YEARS[-1]:
        raise Invalid(_("That time never comes."), field=field, reason="never")
    if moment.year < YEARS[0] or moment <= access.now:
        raise Invalid(_("That time has passed."), field=field, reason="time_passed")
    return Schedule(run_at=moment.astimezone(UTC))
