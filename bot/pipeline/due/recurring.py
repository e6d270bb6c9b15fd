"""On a recurring entry's day, Tally asks whether it was paid, or records it."""

from datetime import date

from django.conf import settings
from django.utils import timezone

from bot.language import Call
from bot.messages import Due
from bot.pipeline import inbound, reach
from bot.pipeline.questions import Question
from bot.pipeline.turn import Outcome, Plan, Turn
from bot.replies import planning
from finance.api.shapes import RecurringShape
from finance.periods import Period
from finance.planning import recurring, settling


def queue_due() -> None:
    """Safe to repeat, and to run twice at once. The sweep finds the rows."""
    if not settings.DISABLE_AI:
        queue_next_dates()


def queue_next_dates() -> bool:
    """One date for each rule. False if none was due."""
    found = False
    for rule, due_on in recurring.due_reminders(now := timezone.now()):
        due = Due(recurring_id=rule.pk, due_on=str(due_on))
        message = due.message(f"{rule.pk}:{due_on}", rule.author_id, now, rule.name)
        inbound.store(message, conversation=reach.last_used_chat(rule.author))
        recurring.reminded(rule, due_on)
        found = True
    return found


def plan(turn: Turn) -> Plan:
    due = turn.message.due
    rule = turn.book.recurring.live().filter(pk=due.recurring_id or 0).first()
    due_on = date.fromisoformat(due.due_on)
    if not rule or not settling.open_dates(rule, Period(due_on, due_on)):
        return Plan.silent("already_settled")
    calls = (Call("settle_recurring", {"recurring_id": rule.pk, "due_on": str(due_on)}),)
    if rule.auto_record:
        return Plan("recurring", calls, keeps_question=True)

    def ask() -> Outcome:
        reply = planning.reminder(turn.voice, RecurringShape.of(rule, turn.today).data(), str(due_on))
        if turn.question and not turn.question.has_expired(turn.message):  # a yes may be meant for that one
            return Outcome(reply, keeps_question=True)
        return Outcome(reply, Question.ask(turn.message, turn.user, calls, "yes", ""))

    return Plan("recurring", action=ask)
