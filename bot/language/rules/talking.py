"""Help and small talk."""

from bot.language.cues import Cue
from bot.language.message import Message
from bot.language.rules.candidate import Candidate, Fit
from bot.language.types import Call

_GREETINGS = {Cue.THANKS: "thanks", Cue.BYE: "bye", Cue.HELLO: "hello"}


def ask_help(message: Message) -> Candidate | None:
    if message.amounts or not message.row.has(Cue.HELP) or message.row.has(Cue.REPORT):
        return None
    return Candidate((Call("ask_app_info"),), Fit.STATED)


def greet(message: Message) -> Candidate | None:
    kind = next((kind for cue, kind in _GREETINGS.items() if message.row.has(cue)), None)
    if kind is None or message.amounts:
        return None
    return Candidate((Call("greeting", {"kind": kind}),), Fit.PLEASANTRY)
