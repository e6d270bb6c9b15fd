"""What a button press asks for. Its data comes from the sender, and is trusted no more than text."""

from accounts.errors import NotFound
from bot.language import Call
from bot.messages import Action, Reply
from bot.pipeline import reading
from bot.pipeline.turn import Plan, Turn
from bot.replies import entries, errors
from finance import categories, ledger
from finance.api.shapes import entry_data


def plan(turn: Turn) -> Plan:
    match turn.message.button.split(":"):
        case [Action.UNDO, batch]:
            return _aside("undo_last_change", batch_id=batch)
        case [Action.CHOOSE_CATEGORY, entry_id] if is_id(entry_id):
            return _list_categories(turn, int(entry_id))
        case [Action.SET_CATEGORY, entry_id, category_id] if is_id(entry_id) and is_id(category_id):
            return _set_category(turn, int(entry_id), int(category_id))
        case [Action.PAID | Action.SKIP as answer, rule_id, due_on]:
            return _aside("settle_recurring", recurring_id=rule_id, due_on=due_on, paid=answer == Action.PAID)
        case [Action.YES | Action.NO as answer, question_id]:
            return _answer(turn, question_id, agrees=answer == Action.YES)
    return _stale(turn)


def _list_categories(turn: Turn, entry_id: int) -> Plan:
    voice = turn.voice
    try:
        entry = entry_data(ledger.access_entry(turn.book, entry_id))
    except NotFound as error:
        return Plan.saying("button", errors.refusal(voice, error))
    text = voice.say("entry.choose_category", entry=entries.describe(voice, entry))
    return Plan.saying("button", Reply(text, entries.all_categories(voice, entry)))


def _set_category(turn: Turn, entry_id: int, category_id: int) -> Plan:
    for category in categories.in_use(turn.book):
        if category.pk == category_id:
            return _aside("update_last_transaction", transaction_id=entry_id, patch={"category": category.name})
    return _stale(turn)


def _answer(turn: Turn, question_id: str, *, agrees: bool) -> Plan:
    question = turn.question
    if not question or question.id != question_id:
        return _stale(turn)
    if not agrees:
        return reading.cancel(turn)
    expired = question.has_expired(turn.message)
    return Plan(
        "button",
        question.calls,
        needs_yes=expired,
        confirmed=question.expects == "yes",
        after_outside=question.after_outside,
        origin=question.origin,
    )


def _aside(tool: str, **arguments: object) -> Plan:
    return Plan("button", (Call(tool, arguments),), keeps_question=True)


def _stale(turn: Turn) -> Plan:
    return Plan.refusing("stale_button", turn.voice.say("notice.stale_button"))


def is_id(text: str) -> bool:
    return text.isdecimal() and len(text) <= 18
