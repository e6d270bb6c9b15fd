"""Gives the parser its context, and turns its reading into a plan."""

from datetime import date
from functools import cache

from bot import language
from bot.pipeline.turn import Plan, Turn
from bot.tools.filing import known_categories
from finance import ledger
from finance.models import Entry

_RECENT_ENTRIES = 20


def plan(turn: Turn) -> Plan:
    @cache
    def recent() -> list[language.RecentEntry]:
        entries = ledger.newest_by(turn.book, turn.tool_context().actor)[:_RECENT_ENTRIES]
        return [as_recent(entry) for entry in entries]

    question = turn.question
    context = language.Context(
        locale=turn.user.locale,
        currency=turn.book.currency,
        today=turn.today,
        categories=known_categories(turn.book),
        pending=question.pending(turn.message) if question else None,
        recent=recent,
    )
    reading = language.parse(turn.message.text, context)
    if not reading.calls:
        return cancel(turn)
    answered = question if reading.answers_pending else None
    return Plan(
        reading.rule,
        reading.calls,
        reading.confidence,
        needs_yes=reading.needs_yes,
        confirmed=bool(answered and answered.confirms),
        origin=answered.origin if answered else "",
    )


def cancel(turn: Turn) -> Plan:
    return Plan.saying("cancel", turn.voice.say("notice.cancelled"), keeps_question=False)


def context_alone(turn: Turn, today: date) -> language.Context:
    """For reading a text by itself, with no question pending and no earlier entries."""
    return language.Context(turn.user.locale, turn.book.currency, today, known_categories(turn.book))


def as_recent(entry: Entry) -> language.RecentEntry:
    category = entry.category.key or entry.category.name if entry.category else ""
    return language.RecentEntry(
        entry.pk, entry.type, entry.amount.major, entry.currency, entry.description, category, entry.date
    )
