"""Requests about memory, contacts, the calendar, lists and WhatsApp. No number in one is money."""

from collections.abc import Callable

from bot.language.candidates import Candidate, Fit, call
from bot.language.frames import Frame, find_frames
from bot.language.message import Message
from bot.language.rules.keeping import calendar, contacts, lists, memory, whatsapp

_PLAIN = {
    "memories": call("manage_memory", action="list"),
    "memory_on": call("set_memory", enabled=True),
    "memory_off": call("set_memory", enabled=False),
    "trust": call("set_memory", trust_saved=True),
    "contacts": call("manage_contact", action="list"),
    "collections": call("manage_collection", action="list"),
}
_READERS: dict[str, Callable[[Message, Frame], Candidate | None]] = {
    **memory.READERS,
    **contacts.READERS,
    **calendar.READERS,
    **lists.READERS,
    **whatsapp.READERS,
}


def keep(message: Message) -> Candidate | None:
    for frame in find_frames(message.text, "keeping"):
        if frame.kind in _PLAIN:
            return Candidate((_PLAIN[frame.kind],), Fit.DICTATED)
        if candidate := _READERS[frame.kind](message, frame):
            return candidate
    return None
