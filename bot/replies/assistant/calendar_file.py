"""A user's events, bills and contacts' birthdays, as iCalendar."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

import icalendar
from django.utils.crypto import salted_hmac

from bot.assistant import agenda, events
from bot.replies.voice import Voice
from finance.access import Access
from finance.money import Money

_A_YEAR = timedelta(days=365)
_USUAL_LENGTH = timedelta(hours=1)
# Some reader takes each of these for a line's end.
_CONTROLS = re.compile(r"\r\n|[\x00-\x08\x0b-\x1f\x7f\x85\u2028\u2029]")


def write(access: Access) -> bytes:
    """Events from a year ago on, and a year of bills and birthdays."""
    calendar = icalendar.Calendar()
    about = {"version": "2.0", "prodid": "-//Tally//Calendar//EN", "x-wr-calname": "Tally"}
    for name, value in (about | {"x-wr-timezone": access.user.timezone, "x-published-ttl": "PT1H"}).items():
        calendar.add(name, value)
    voice = Voice(access.user.locale, access.today, access.book.currency)
    for component in (*_events(access), *_bills(access, voice), *_birthdays(access, voice)):
        calendar.add_component(component)
    return bytes(calendar.to_ical())


def _events(access: Access) -> Iterator[icalendar.Event]:
    for event in events.between(access.user, access.today - _A_YEAR):
        more = {"location": event.location, "description": event.notes, "dtstamp": event.updated_at}
        start, end = events.span(event)
        yield _component(access, f"event {event.pk}", event.title, start, end, **more)


def _bills(access: Access, voice: Voice) -> Iterator[icalendar.Event]:
    seen: Counter[str] = Counter()
    for bill in agenda.bills(access):
        seen[identity := f"{bill.kind} {bill.due_on} {bill.name}"] += 1
        title = voice.say(
            "feed.bill", name=bill.name, amount=voice.money(Money(-bill.amount.minor, bill.amount.currency))
        )
        yield _component(access, f"{seen[identity]} {identity}", title, bill.due_on, None, transp="TRANSPARENT")


def _birthdays(access: Access, voice: Voice) -> Iterator[icalendar.Event]:
    for day, contact in agenda.birthdays(access.user, access.today, access.today + _A_YEAR):
        title = voice.say("feed.birthday", name=contact.name)
        yield _component(access, f"birthday {contact.pk} {day.year}", title, day, None, transp="TRANSPARENT")


def _component(
    access: Access, identity: str, title: str, start: date, end: date | None, **more: Any
) -> icalendar.Event:
    """Its id stays the same from one reading to the next, and differs from site to site."""
    if isinstance(start, datetime):
        end = end if end and end > start else start + _USUAL_LENGTH
    else:
        end = (end or start) + timedelta(1)  # the first day that is not part of it
    uid = salted_hmac("calendar-uid", f"{access.user.pk} {identity}").hexdigest()
    component = icalendar.Event()
    properties = {"uid": f"{uid}@tally", "dtstamp": access.now, "dtstart": start, "dtend": end, "summary": title}
    for name, value in (properties | more).items():
        if value:
            component.add(name, _CONTROLS.sub("\n", value) if isinstance(value, str) else value)
    return component
