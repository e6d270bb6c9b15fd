"""Help, small talk, and how the assistant should talk."""

from bot.language.candidates import Candidate, Fit
from bot.language.message import Message
from bot.language.types import Call
from bot.language.words.cues import Cue

_MOST_WORDS_OF_A_NAME = 2
_MOST_WORDS_OF_A_NOD = 3
_AROUND_A_NAME = " \t\n\"'“”«».,:!"
_GREETINGS = {Cue.THANKS: "thanks", Cue.BYE: "bye", Cue.HOW_ARE_YOU: "how_are_you", Cue.HELLO: "hello"}


def set_persona(message: Message) -> Candidate | None:
    """As in "háblame más serio y sin emojis" and "call yourself Penny"."""
    wishes: dict[str, object] = {}
    for index, word in enumerate(message.row):
        if not word.meaning.persona or message.row.before(index, Cue.SELF, Cue.PLAN).has(Cue.NOT):
            continue
        name, _, value = word.meaning.persona.partition("=")
        wishes[name] = float(value) if name == "intensity" else value or message.text[word.end :].strip(_AROUND_A_NAME)
    is_a_name = len(str(wishes.get("assistant_name", "x")).split()) in range(1, _MOST_WORDS_OF_A_NAME + 1)
    if not (wishes and is_a_name) or message.amounts or (message.is_question and "assistant_name" in wishes):
        return None
    return Candidate((Call("set_persona", wishes),), Fit.ANSWERED)


def ask_help(message: Message) -> Candidate | None:
    topic = next(filter(None, (word.meaning.topic for word in message.row)), None)
    if topic and not message.amounts:
        return Candidate((Call("ask_app_info", {"topic": topic}),), Fit.ARRANGED)
    if message.amounts or not message.row.has(Cue.HELP) or message.row.has(Cue.REPORT):
        return None
    return Candidate((Call("ask_app_info"),), Fit.STATED)


def greet(message: Message) -> Candidate | None:
    kind = next((kind for cue, kind in _GREETINGS.items() if message.row.has(cue)), None)
    kind = kind or ("nod" if _is_a_nod(message) else None)
    if kind is None or message.amounts:
        return None
    says_more = message.row.unknown_words > _MOST_WORDS_OF_A_NAME or (message.is_question and message.stray_words > 0)
    return Candidate((Call("greeting", {"kind": kind}),), Fit.PLEASANTRY, doubtful=("kind",) if says_more else ())


def _is_a_nod(message: Message) -> bool:
    """An "ok" or a laugh that answers no question."""
    says_nothing = bool(message.row) and all(piece.has(Cue.YES, Cue.CHATTER, Cue.BREAK) for piece in message.row)
    return says_nothing and len(message.row) <= _MOST_WORDS_OF_A_NOD and not message.context.pending
