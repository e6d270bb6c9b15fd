"""Asking for a reminder or a job, and answering what Tally asks about one."""

from bot.language.candidates import Candidate, Fit, call
from bot.language.message import Message
from bot.language.moments import find_terms, locales_to_try, read_when
from bot.language.moments.reminders import Request
from bot.language.types import Call
from bot.language.words.cues import Cue

TOOL = "manage_cronjob"

_LONGEST_NAME = 100
_OF_THE_LEDGER = (Cue.TOTALS, Cue.REPORT, Cue.SUMMARY, Cue.LIST, Cue.BALANCE, Cue.SPEND, Cue.EARNINGS)


def set_reminder(message: Message) -> Candidate | None:
    request = Request.find(message.text, message.context.locale)
    if not request or request.is_denied or request.opens_with("condition"):
        return None
    if request.is_by("send", "tell") or request.is_a_question:
        return _job(request)
    is_a_fact = request.is_by("remember") and request.opens_with("that")
    is_wanted = request.is_by("remind") or request.when or (request.is_by("remember") and request.names_a_deed)
    is_in_passing = request.said_before and request.is_by("mention")  # as at the end of a bank's notice
    if is_a_fact or is_in_passing or not is_wanted:
        return None
    subject = request.title
    about = {"name": subject[:1].upper() + subject[1:]} if len(subject) <= _LONGEST_NAME else {"message": subject}
    reminder = call(TOOL, action="create", **(about if subject else {}), when=request.when_words or None)
    # "Recuérdame mi saldo" is a question, and "el arriendo son 400 lucas los 5, avísame" a recurring entry.
    is_a_bill = bool(message.amounts and not request.subject and (not request.when or request.when.repeats))
    is_dated = bool(request.when) and not message.row.has(*_OF_THE_LEDGER)
    is_plain = (request.names_a_deed or is_dated or _is_ahead(request)) and not is_a_bill
    return Candidate(
        (reminder,), Fit.DICTATED if is_plain else Fit.INCOMPLETE, request.is_hedged and bool(request.when)
    )


def complete_reminder(message: Message) -> Candidate | None:
    pending, text = message.context.pending, message.text.strip()
    if not (pending and pending.calls[0].name == TOOL):
        return None
    if pending.expects == "when" and read_when(text, message.context.locale):
        answer, fit = {"when": text}, Fit.DICTATED
    elif pending.expects == "message" and not (message.amounts or message.is_question):
        answer, fit = {"name" if len(text) <= _LONGEST_NAME else "message": text}, Fit.FOLLOWED_UP
    else:
        return None
    completed = Call(TOOL, {**pending.calls[0].arguments, **answer})
    return Candidate((completed,), fit, needs_yes=pending.expired, answers_pending=True)


def amend_reminder(message: Message) -> Candidate | None:
    """Just after one was made: "no, a las 10", "undo"."""
    previous, row = message.context.previous, message.row
    is_just_made = previous and previous.name == TOOL and previous.arguments.get("action") in ("create", "update")
    if not (previous and is_just_made and (name := previous.arguments.get("name"))) or message.context.pending:
        return None
    for locale in locales_to_try(message.context.locale):
        terms = find_terms(message.text, locale)
        words = message.text[terms.at(terms.skip(0, "correction", "comma", "manners")).start :]
        if read_when(words, locale):
            return Candidate((call(TOOL, action="update", name=name, when=words),), Fit.DICTATED)
    takes_it_back = row.has(Cue.UNDO, Cue.DELETE, Cue.CANCEL, Cue.RETRACT) and not (row.nouns or message.amounts)
    if takes_it_back and previous.arguments["action"] == "create" and not row.has(Cue.AS_EXPENSE, Cue.BUDGET, Cue.GOAL):
        return Candidate((call(TOOL, action="delete", name=name),), Fit.DICTATED)
    return None


def _job(request: Request) -> Candidate | None:
    """As in "cada lunes dime cuánto gasté". In "dime cuánto gasto cada mes" the time is the question's."""
    when = request.when
    if not (when and request.subject) or request.said_before or not _is_ahead(request):
        return None
    is_on_the_clock = bool(when.clocks and when.repeats)
    is_sent = request.is_by("send", "remind", "alert") and (
        request.time_leads or (request.time_trails and bool(when.repeats or when.clocks))
    )
    leads_a_question = request.time_leads and bool(when.repeats and (when.weekdays or request.is_a_question))
    comes_first = request.time_comes_first and bool(when.repeats or when.clocks or when.ahead)
    if not (is_on_the_clock or is_sent or leads_a_question or comes_first):
        return None
    prompt = request.as_an_order if request.is_by("send", "tell") else request.subject
    job = call(TOOL, action="create", prompt=prompt, when=request.when_words)
    return Candidate((job,), Fit.DICTATED, needs_yes=request.is_hedged)


def _is_ahead(request: Request) -> bool:
    """A bare "today" or "el lunes" at the end may be about the past."""
    when = request.when
    if not when or (when.ahead == ("day", 0) and not when.has_time):
        return False
    return bool(request.time_leads or when.has_time or when.repeats or when.ahead or when.skips_today)
