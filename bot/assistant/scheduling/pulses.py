"""The pulse: its settings, its notes, and who is due for one. `findings` says what it notices."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Annotated, Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from accounts.errors import Invalid
from accounts.models import User
from bot.assistant import keeping
from bot.assistant.models import Pulse
from bot.assistant.scheduling.rhythm import Rhythm
from bot.models import WebChat
from finance.access import Access
from finance.fields import Arguments, Weekday

LONGEST_NOTES = 2_000
MOST_A_DAY = 48
MOST_QUIET_RANGES = 6

_LEAST_MINUTES_APART = 5
_BATCH = 500

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_NUMBERS = {name: number for number, day in enumerate(_DAYS) for name in (day, day[:3])}


def _clock(text: str) -> str:
    if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]", text):
        raise ValueError("Give a time as HH:MM, from 00:00 to 23:59")
    return text.zfill(len("HH:MM"))


_Clock = Annotated[str, AfterValidator(_clock), Field(description="HH:MM")]
_Day = Annotated[Weekday, BeforeValidator(lambda day: _DAY_NUMBERS.get(str(day).lower(), day))]


class QuietHours(Arguments):
    start: _Clock
    end: _Clock

    @model_validator(mode="before")
    @classmethod
    def _from_a_text(cls, given: Any) -> Any:
        """As in "23:00-07:00"."""
        return dict(zip(("start", "end"), given.split("-", 1), strict=False)) if isinstance(given, str) else given


class PulseFields(Arguments):
    enabled: bool | None = None
    active_days: Annotated[list[_Day], Field(min_length=1, max_length=7)] | None = None
    pulses_per_day: Annotated[int, Field(ge=1, le=MOST_A_DAY)] | None = None
    quiet_hours: Annotated[list[QuietHours], Field(max_length=MOST_QUIET_RANGES)] | None = None
    notes: Annotated[str, StringConstraints(max_length=LONGEST_NOTES)] | None = None


def of(user: User) -> Pulse:
    """Unsaved, with the defaults, until they change something."""
    return _among(Pulse.objects.all(), user)


@transaction.atomic
def change(access: Access, given: PulseFields) -> Pulse:
    pulse = locked(access.user)
    changes = given.model_dump(include=set(PulseFields.model_fields), exclude_none=True)
    for name, value in changes.items():
        setattr(pulse, name, sorted(set(value)) if name == "active_days" else value)
    if "notes" in changes:  # they are replaced whole, and so is their mark
        pulse.is_outside = access.actor.after_outside
    if changes.keys() - {"notes"}:
        _check(pulse)
        _plan_next(pulse, timezone.now())
    pulse.save()
    return pulse


def locked(user: User) -> Pulse:
    """For a transaction that will save it."""
    keeping.lock(user)
    return _among(Pulse.objects.select_for_update(), user)


def due(now: datetime) -> Iterator[Pulse]:
    """Each must then be claimed, or it comes again."""
    waiting = Pulse.objects.filter(next_run_at__lte=now).select_related("user").order_by("next_run_at")
    while batch := list(waiting[:_BATCH]):
        yield from batch


def claim(pulse: Pulse, now: datetime) -> bool:
    """Whether this caller is to run it. Its next time is after now, so downtime is caught up once."""
    rhythm, unclaimed = Rhythm(pulse), Pulse.objects.filter(pk=pulse.pk, next_run_at=pulse.next_run_at)
    is_ours = unclaimed.update(next_run_at=rhythm.next_after(now), zone=pulse.user.timezone)
    return bool(is_ours) and pulse.user.is_active and rhythm.allows(now)


def count_run(pulse: Pulse, now: datetime) -> None:
    pulse.runs_that_day = Rhythm(pulse).runs_on(pulse.user.local_time(now).date()) + 1
    pulse.last_run_at = now
    _plan_next(pulse, now)
    pulse.save(update_fields=["runs_that_day", "last_run_at", "next_run_at", "zone"])


def chat_of(pulse: Pulse) -> str:
    """Its conversation's id. One that the user has deleted is made again."""
    if not pulse.chat_id:
        with translation.override(pulse.user.locale[:2]):
            pulse.chat = WebChat.start(pulse.user, _("Pulse"))
        pulse.save(update_fields=["chat"])
    return str(pulse.chat_id)


def follow_zone(pulse: Pulse, now: datetime) -> None:
    unchanged = Pulse.objects.filter(pk=pulse.pk, next_run_at=pulse.next_run_at)
    unchanged.update(next_run_at=Rhythm(pulse).next_after(now), zone=pulse.user.timezone)


def _among(rows: QuerySet[Pulse], user: User) -> Pulse:
    pulse = rows.filter(user=user).first() or Pulse(zone=user.timezone)
    pulse.user = user
    return pulse


def _plan_next(pulse: Pulse, now: datetime) -> None:
    pulse.next_run_at = Rhythm(pulse).next_after(now) if pulse.enabled else None
    pulse.zone = pulse.user.timezone


def _check(pulse: Pulse) -> None:
    if any(each["start"] == each["end"] for each in pulse.quiet_hours):
        raise Invalid(_("Quiet hours cannot start and end at the same time."), field="quiet_hours", reason="no_room")
    if Rhythm(pulse).interval_minutes < _LEAST_MINUTES_APART:
        message = _("The quiet hours leave too little of the day for that many pulses.")
        raise Invalid(message, field="quiet_hours", reason="no_room")
