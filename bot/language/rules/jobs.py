"""Listing and changing reminders, and turning the pulse on and off."""

from bot.language.candidates import Candidate, Fit, call
from bot.language.message import Message
from bot.language.moments import Terms, find_spans, find_terms, locales_to_try
from bot.language.rules.reminding import TOOL
from bot.language.tokens import Shape

_IDLE = ("manners", "filler", "that", "job", "jobs", "pulse")
_MOST_BETWEEN = 5  # words


def manage_reminders(message: Message) -> Candidate | None:
    for locale in locales_to_try(message.context.locale):
        terms = find_terms(message.text, locale)
        at, noun = terms.find("action"), terms.find("job", "jobs", "of_a_reminder")
        if at is not None and terms[at].tags["action"] in ("on", "off") and noun is None:
            noun = terms.find("report")
        if noun is None or terms.find("remind") is not None:
            continue
        if at is not None and not terms.at(at - 1).has("negation") and _is_an_order(terms, at, noun):
            return _change(message, terms, at, noun, locale)
        if terms[noun].has("jobs", "job") and not message.amounts and _asks_to_see(terms):
            return Candidate((call(TOOL, action="list"),), Fit.DICTATED)
    return None


def manage_pulse(message: Message) -> Candidate | None:
    for locale in locales_to_try(message.context.locale):
        terms = find_terms(message.text, locale)
        if terms.find("pulse") is None or not _is_only_of_the_pulse(terms):
            continue
        wish = next((term.tags.get("action", "on") for term in terms if term.has("action", "switched_on")), None)
        if wish in ("on", "off") and terms.find("showing") is None:
            return Candidate((call("manage_pulse", action="update_config", enabled=wish == "on"),), Fit.DICTATED)
        return Candidate((call("manage_pulse", action="get_config"),), Fit.DICTATED)
    return None


def _change(message: Message, terms: Terms, at: int, noun: int, locale: str) -> Candidate | None:
    action, end, when = terms[at].tags["action"], len(terms), None
    spans = find_spans(terms, locale)
    if action == "update" and not spans:
        return None
    if action == "update":
        end, when = spans[-1].first, message.text[terms[spans[-1].first].start : terms[spans[-1].end - 1].end]
    stops = (index for index in range(noun + 2, end) if terms[index].has("comma", "that", "action", "self"))
    before, after = range(terms.skip(0, "manners") if at > noun else at + 1, noun), range(noun + 1, next(stops, end))
    named = ([terms[index] for index in side if not _is_idle(terms, index)] for side in (before, after))
    words = next(filter(None, named), [])
    name = " ".join(message.text[term.start : term.end] for term in words)[:100].strip() or None
    if action in ("on", "off"):
        return Candidate((call(TOOL, action="toggle", name=name, enabled=action == "on"),), Fit.DICTATED)
    return Candidate((call(TOOL, action=action, name=name, when=when),), Fit.DICTATED)


def _is_an_order(terms: Terms, at: int, noun: int) -> bool:
    """The verb opens a clause, or comes after its object as in "turn my reminder off"."""
    opens = at == 0 or _is_idle(terms, at - 1)
    return (opens and 0 <= noun - at <= _MOST_BETWEEN) or (at == noun + 1 and terms[0].has("filler", "manners"))


def _asks_to_see(terms: Terms) -> bool:
    others = sum(not (_is_idle(terms, index) or term.has("showing")) for index, term in enumerate(terms))
    return not others or (
        others <= _MOST_BETWEEN and terms.find("jobs") is not None and terms.find("showing") is not None
    )


def _is_idle(terms: Terms, index: int) -> bool:
    return terms[index].shape is Shape.MARK or terms[index].has(*_IDLE)


def _is_only_of_the_pulse(terms: Terms) -> bool:
    return all(
        _is_idle(terms, index) or term.has("showing", "action", "switched_on") for index, term in enumerate(terms)
    )
