"""A user's calendar."""

from datetime import UTC, date, datetime, time
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Expression, F, QuerySet
from django.db.models.functions import Coalesce, TruncDate
from django.utils.translation import gettext as _
from pydantic import StringConstraints

from accounts.errors import Invalid, NotFound
from accounts.models import User
from bot.assistant import keeping
from bot.assistant.fields import Moment, Notes, Words, also_named, day_of
from bot.assistant.models import Event
from bot.assistant.models.events import LONGEST_TITLE
from bot.language.moments import read_when
from finance import names
from finance.access import Access
from finance.fields import Arguments

MOST_EVENTS = 5_000

_MORNING = time(9)
_Title = Annotated[str, StringConstraints(min_length=1, max_length=LONGEST_TITLE)]
_TITLE = also_named("title", "name", "summary")
_START = also_named("starts_at", "start", "start_at", "start_time", "date")


class EventPatch(Arguments):
    clearable = ("ends_at", "location", "notes")

    title: Annotated[_Title | None, _TITLE] = None
    starts_at: Annotated[Moment | None, _START] = None
    ends_at: Annotated[Moment | None, also_named("ends_at", "end", "end_at", "end_time")] = None
    all_day: bool | None = None
    location: Words | None = None
    notes: Annotated[Notes | None, also_named("notes", "description")] = None


class NewEvent(EventPatch):
    title: Annotated[_Title, _TITLE]
    starts_at: Annotated[Moment, _START]


def first_day(user: User) -> Expression:
    """The day on which an event starts, in the user's zone."""
    return Coalesce("first_day", TruncDate("starts_at", tzinfo=ZoneInfo(user.timezone)))


def between(user: User, first: date | None = None, last: date | None = None) -> QuerySet[Event]:
    """Those that touch any of these days, in order."""
    ends_on = Coalesce("last_day", TruncDate("ends_at", tzinfo=ZoneInfo(user.timezone)), first_day(user))
    found = user.events.alias(starts_on=first_day(user), ends_on=ends_on)
    days = {"ends_on__gte": first or date.min, "starts_on__lte": last or date.max}
    return found.filter(**days).order_by(first_day(user), F("starts_at").asc(nulls_first=True), "pk")


def find(access: Access, which: str | int, start: date | None = None) -> Event:
    """By id, or by words of its title. Of several, the one with this day or moment as its start, or one to come."""
    user = access.user
    if isinstance(which, int):
        return keeping.by_id(user.events.all(), which, "event")
    words = set(names.words(which).split())

    def with_the_words(among: QuerySet[Event]) -> list[Event]:
        return [each for each in among if words <= set(names.words(each.title).split())]

    found = with_the_words(between(user))
    if start and len(found) > 1:
        found = [each for each in found if _starts(each, start, user)]
        if not found:
            raise NotFound("No such event starts then.", field="title", what="event")
    else:
        found = with_the_words(between(user, access.today)) or found
    event = keeping.by_words({each: each.title for each in _one_of_each_title(found)}, which, "event", field="title")
    _refuse_namesakes(event, found)
    return event


def span(event: Event) -> tuple[date, date | None]:
    """Its start and end: days if it is all day, and otherwise moments."""
    start = event.first_day or event.starts_at
    assert start  # by a constraint
    return start, event.last_day or event.ends_at


def start_from_words(access: Access, words: str, current: Event | None = None) -> date:
    """A day alone is all day. An event that is moved keeps the day or the time that the words leave unsaid."""
    user, when = access.user, read_when(words, access.user.locale)
    if not (when and not when.repeats and (moment := when.moment(user.local_time(access.now)))):
        raise Invalid("Give one day, with or without a time.", field="when", reason="no_event_day")
    old = span(current)[0] if current else None
    day = day_of(old, user) if old and not when.has_day else moment.date()
    if when.has_time:
        return _at(user, day, moment.time())
    return _at(user, day, user.local_time(old).time()) if isinstance(old, datetime) else day


@transaction.atomic
def create(access: Access, given: NewEvent) -> Event:
    keeping.lock(access.user)
    keeping.check_room(access.user.events.all(), MOST_EVENTS)
    times = _times(access.user, given.starts_at, given.ends_at, given.all_day)
    return keeping.save(access, Event(user=access.user), _texts(given) | times)


@transaction.atomic
def change(access: Access, event: Event, patch: EventPatch) -> Event:
    """An event that is moved keeps its length."""
    keeping.lock(access.user)
    event = find(access, event.pk)
    old_start, end = span(event)
    start = patch.starts_at or old_start
    if "ends_at" in patch.changes():
        end = patch.ends_at
    elif end and patch.starts_at:
        end = start + (end - old_start) if type(start) is type(old_start) else None
    return keeping.save(access, event, _texts(patch) | _times(access.user, start, end, patch.all_day))


def _starts(event: Event, start: date, user: User) -> bool:
    if isinstance(start, datetime) and event.starts_at:
        return event.starts_at == start
    return day_of(span(event)[0], user) == day_of(start, user)


def _one_of_each_title(found: list[Event]) -> list[Event]:
    return list({names.fold(each.title): each for each in found}.values())


def _refuse_namesakes(event: Event, found: list[Event]) -> None:
    """Only its start tells an event from another of its title. If that is the same too, either will do."""
    namesakes = [each for each in found if names.fold(each.title) == names.fold(event.title)]
    if len({span(each)[0] for each in namesakes}) > 1:
        message = "More than one event has this title. Give its id, or its day as date_from."
        raise Invalid(message, field="title", reason="which_day", ids=[each.pk for each in namesakes])


def _texts(given: EventPatch) -> dict[str, str]:
    return {name: value or "" for name, value in given.changes().items() if name in ("title", "location", "notes")}


def _times(user: User, start: date, end: date | None, all_day: bool | None) -> dict[str, Any]:
    is_all_day = not isinstance(start, datetime) if all_day is None else all_day
    if is_all_day:
        start, end = day_of(start, user), end and day_of(end, user)
    else:
        start = _at(user, start, _MORNING)
        end = end and _at(user, end, user.local_time(start).time())
    if end and end < start:
        raise Invalid(_("An event cannot end before it starts."), field="ends_at", reason="ends_before_start")
    used = ("first_day", "last_day") if is_all_day else ("starts_at", "ends_at")
    return dict.fromkeys(["first_day", "last_day", "starts_at", "ends_at"]) | dict(zip(used, (start, end), strict=True))


def _at(user: User, moment: date, hour: time) -> datetime:
    if isinstance(moment, datetime):
        return moment
    return datetime.combine(moment, hour, ZoneInfo(user.timezone)).astimezone(UTC)
