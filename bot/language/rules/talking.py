"""Questions and small talk, which write nothing."""

from bot.language.cues import MONEY_VERBS, Cue
from bot.language.message import Message
from bot.language.pieces import Account, Day
from bot.language.rules.candidate import Candidate, Fit
from bot.language.types import Call

_GREETINGS = {Cue.THANKS: "thanks", Cue.BYE: "bye", Cue.HELLO: "hello"}


def ask_balance(message: Message) -> Candidate | None:
    row = message.row
    if message.amounts:
        return None
    is_about_money = row.has(Cue.TOTALS, Cue.HAVE, *MONEY_VERBS) or bool(row.all(Account))
    names_a_scope = bool(row.all(Day) or row.names_a_thing) and not (row.unknown_words or row.has(Cue.PRICE))
    is_follow_up = row.at(0).has(Cue.AND) and bool(row.all(Day)) and not row.nouns  # "y ayer"
    is_terse = row.has(Cue.TOTALS) and not row.has(*MONEY_VERBS, Cue.PLAN, Cue.NOT) and len(row.nouns) < 3
    is_asked = message.is_question and (is_about_money or names_a_scope)
    if row.has(Cue.REPORT) or is_asked or is_follow_up or is_terse:
        return Candidate((Call("ask_balance"),), Fit.ASKED)
    return None


def ask_help(message: Message) -> Candidate | None:
    if message.amounts or not message.row.has(Cue.HELP) or message.row.has(Cue.REPORT):
        return None
    return Candidate((Call("ask_app_info"),), Fit.STATED)


def greet(message: Message) -> Candidate | None:
    kind = next((kind for cue, kind in _GREETINGS.items() if message.row.has(cue)), None)
    if kind is None or message.amounts:
        return None
    return Candidate((Call("greeting", {"kind": kind}),), Fit.PLEASANTRY)
