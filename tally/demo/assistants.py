"""What a sample person has their assistant keep. Every reminder is paused, so that none is ever sent."""

import tomllib
from datetime import timedelta
from functools import cache
from importlib.resources import files
from typing import Any

from django.db import transaction

from accounts.models import User
from bot.assistant import collections, contacts, events, memories
from bot.assistant.scheduling import jobs
from finance import books
from finance.fields import validate


@transaction.atomic
def furnish(user: User) -> None:
    access, kept = books.access_of(user), _samples()[user.locale[:2]]
    for text in kept["memories"]:
        memories.remember(access, text)
    for job in kept["reminders"]:
        jobs.create(access, jobs.JobFields(**job, enabled=False))
    for contact in kept["contacts"]:
        contacts.create(access, contacts.NewContact(**contact))
    for event in kept["events"]:
        day = access.today + timedelta(days=event["in_days"])
        starts_at = f"{day}T{event['at']}" if "at" in event else str(day)
        given = {"title": event["title"], "starts_at": starts_at, "location": event.get("place")}
        events.create(access, validate(events.NewEvent, given, user))
    wishes = collections.create(access, collections.NewCollection(**kept["list"]))
    for row in kept["rows"]:
        collections.add_row(access, wishes, row)


@cache
def _samples() -> dict[str, Any]:
    return tomllib.loads((files("tally.demo") / "assistants.toml").read_text("utf-8"))
