"""The tool for the calendar."""

from datetime import timedelta
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from accounts.errors import Invalid
from bot.assistant import agenda, events
from bot.assistant.fields import AnyDay, Words, also_named, day_of
from bot.assistant.models import Event
from bot.assistant.shapes import EventShape
from bot.tools.assistant.managing import MOST_LISTED, Managing, listed, manages, needed
from bot.tools.registry import Data, ToolContext
from finance import names
from finance.fields import RowId

_AHEAD = timedelta(days=30)  # of bills and birthdays, in a list with no end


class EventCall(Managing, events.EventPatch):
    action: Literal["list", "get", "create", "update", "delete"] = "list"
    id: Annotated[RowId | None, also_named("id", "event_id", description="Without it, the title says which.")] = None
    date_from: Annotated[AnyDay | None, also_named("date_from", "from")] = None
    date_to: Annotated[AnyDay | None, also_named("date_to", "to")] = None
    query: Words | None = None
    when: Annotated[
        Words | None, Field(description='The start in their words, in place of starts_at: "Tuesday at 3".')
    ] = None


def _chosen(context: ToolContext, given: EventCall) -> Event:
    """A start says which of several is meant, except in an update, where it is the new one."""
    start = given.date_from
    if not start and given.action != "update":
        start = given.starts_at or (events.start_from_words(context, given.when) if given.when else None)
    return events.find(context, given.id or needed(given.title or given.query, "title"), start)


def _preview(context: ToolContext, given: EventCall) -> Data:
    return {"subject": _chosen(context, given).title} if given.action != "create" else {}


@manages(preview=_preview)
def manage_event(context: ToolContext, given: EventCall) -> Data:
    """The user's calendar: list its events, birthdays and bills, or add, move or delete an event. It sends no alert."""
    if given.when and not given.starts_at:
        moved = _chosen(context, given) if given.action == "update" else None
        given = given.model_copy(update={"starts_at": events.start_from_words(context, given.when, moved)})
    if given.action == "list":
        return _list(context, given)
    if given.action == "create":
        if not given.starts_at:
            raise Invalid("An event needs a start.", field="starts_at", reason="no_event_day")
        event = events.create(context, given.part(events.NewEvent))
    elif given.action == "update":
        patch = given.part(events.EventPatch, without="" if given.id else "title")
        event = events.change(context, _chosen(context, given), patch)
    else:
        event = _chosen(context, given)
    data = {"action": given.action, "id": event.pk, "event": EventShape.of(event, context.user).data()}
    if given.action == "delete":
        event.delete()
    return data


def _list(context: ToolContext, given: EventCall) -> Data:
    """From today on, unless it says otherwise. A start by itself is that one day."""
    user, start, end = context.user, given.starts_at, given.ends_at or given.starts_at
    last = given.date_to or (day_of(end, user) if end else None)
    first = given.date_from or (day_of(start, user) if start else min(context.today, last or context.today))
    if last and last < first:
        raise Invalid("date_to is before date_from.", field="date_to")
    words = names.words(given.query or given.title or "").split()

    def fits(text: str) -> bool:
        return all(word in names.words(text) for word in words)

    found = [each for each in events.between(user, first, last) if fits(f"{each.title} {each.location}")]
    bills = [
        {"name": flow.name, "date": flow.due_on, "amount_minor": -flow.amount.minor, "currency": flow.amount.currency}
        for flow in agenda.bills(context, first, last or first + _AHEAD)
        if fits(flow.name)
    ]
    birthdays = [
        {"name": contact.name, "date": day, "is_outside": contact.is_outside}
        for day, contact in agenda.birthdays(user, first, last or first + _AHEAD)
        if fits(contact.name)
    ]
    data = {
        "action": "list",
        "date_from": first,
        "date_to": last,
        **listed("events", found, partial(EventShape.of, user=user)),
    }
    return data | {"bills": bills[:MOST_LISTED], "birthdays": birthdays[:MOST_LISTED]}
