"""Showing the calendar, and adding, moving and deleting its events."""

from datetime import date, datetime, time, timedelta

from bot.language.candidates import Candidate, Fit, unknown
from bot.language.durations import add_months
from bot.language.frames import Frame, listed_under, trimmed
from bot.language.message import Message
from bot.language.moments import find_spans, find_terms, locales_to_try, read_when
from bot.language.pieces import Form
from bot.language.rules.keeping.common import dictated, has_words, is_kept
from bot.language.tokens import Shape, spelling, tokenize

_SATURDAY = 5


def _show(message: Message, frame: Frame) -> Candidate | None:
    if "when" not in frame.slots:
        return dictated("manage_event", action="list")
    if not (days := _days(message, frame.slots["when"])):
        return None
    return dictated("manage_event", action="list", date_from=days[0].isoformat(), date_to=days[1].isoformat())


def _days(message: Message, words: str) -> tuple[date, date] | None:
    today, week = message.context.today, timedelta(weeks=1)
    week_starts = today - timedelta((today.weekday() - message.context.week_start) % 7)
    saturday, first = today + timedelta(_SATURDAY - today.weekday()), today.replace(day=1)
    stretches = {
        "this_week": (today, week_starts + week),
        "next_week": (week_starts + week, week_starts + 2 * week),
        "weekend": (max(today, saturday), saturday + timedelta(2)),
        "this_month": (today, add_months(first, 1)),
        "next_month": (add_months(first, 1), add_months(first, 2)),
    }
    if stretch := stretches.get(listed_under("days", spelling(words)) or ""):
        return stretch[0], stretch[1] - timedelta(1)
    when = read_when(words, message.context.locale)
    moment = when and not when.repeats and when.moment(datetime.combine(today, time.min))
    return (moment.date(), moment.date()) if moment else None


def _add(message: Message, frame: Frame) -> Candidate | None:
    """An agenda is also a thing that one buys, so the verb alone needs a time and no figure: "agenda 5990 hoy"."""
    is_plain = frame.kind == "add_event"
    title, when = _title_and_time(" ".join(frame.slots.values()), message.context.locale)
    has_a_figure = any(token.shape in (Shape.DIGITS, Shape.CLOCK, Shape.DATE) for token in tokenize(title))
    is_money = any(message.written(amount) in title for amount in message.amounts if amount.form > Form.SPELLED)
    is_a_reminder = any(listed_under("word", (word,)) == "reminder" for word in spelling(title))
    said = read_when(when, message.context.locale) if when else None
    if not title or is_a_reminder or not (is_plain or (said and (said.has_time or not is_money))):
        return None
    if said and said.repeats:
        return unknown("not_supported", Fit.DICTATED) if is_plain or not is_money else None
    return dictated(
        "manage_event", action="create", title=title, when=when or None, needs_yes=bool(said and has_a_figure)
    )


def _title_and_time(text: str, locale: str) -> tuple[str, str]:
    """By the language in which more of it says a time."""
    readings = []
    for each in locales_to_try(locale):
        terms = find_terms(text, each)
        cuts = [(terms[span.first].start, terms[span.end - 1].end) for span in find_spans(terms, each)]
        edges = [0, *(edge for cut in cuts for edge in cut), len(text)]
        rest = (trimmed(text[start:end]) for start, end in zip(edges[::2], edges[1::2], strict=True))
        readings.append((_title(" ".join(rest)), " ".join(text[start:end] for start, end in cuts)))
    return max(readings, key=lambda reading: len(reading[1]))


def _title(text: str) -> str:
    words = text.split()
    while words and listed_under("edge", spelling(words[-1])):
        del words[-1]
    while words and listed_under("edge", spelling(words[0])) == "either":
        del words[0]
    return " ".join(words)


def _move(message: Message, frame: Frame) -> Candidate | None:
    """ "Mueve el dentista al jueves" also corrects an entry's date."""
    title, when, days = _title(frame.slots["title"]), frame.slots["when"], None
    if title and not is_kept(message, "events", title):  # "el dentista del martes"
        shorter, old_start = _title_and_time(frame.slots["title"], message.context.locale)
        if old_start and (days := _days(message, old_start)):
            title = shorter
    if not (title and read_when(when, message.context.locale) and is_kept(message, "events", title)):
        return None
    might_be_an_entry = any(has_words(each.description, title) for each in message.recent)
    day = days[0].isoformat() if days else None
    return dictated("manage_event", action="update", title=title, when=when, date_from=day, needs_yes=might_be_an_entry)


def _delete(message: Message, frame: Frame) -> Candidate | None:
    title, when = _title_and_time(frame.slots["title"], message.context.locale)
    if not title or (frame.kind == "event_if_kept" and (message.amounts or not is_kept(message, "events", title))):
        return None
    said = read_when(when, message.context.locale) if when else None
    is_one_start = said and not said.repeats and said.moment(datetime.combine(message.context.today, time.min))
    return dictated("manage_event", action="delete", title=title, when=when if is_one_start else None)


READERS = {
    "agenda": _show,
    **dict.fromkeys(["add_event", "event_if_timed"], _add),
    "move_event": _move,
    **dict.fromkeys(["delete_event", "event_if_kept"], _delete),
}
