"""Answers to the question that Tally last asked."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bot.language.candidates import Candidate, Fit
from bot.language.entries.drafts import EXPENSE, INCOME, TRANSFER, Draft, amount_arguments
from bot.language.entries.extras import extra_arguments
from bot.language.entries.grouping import only_draft
from bot.language.entries.objections import Verdict, objection
from bot.language.entries.verdicts import other_bookkeeping
from bot.language.message import Message
from bot.language.pieces import Account, Day, Number, Row
from bot.language.rules.patches import read_patch
from bot.language.tokens import spelling
from bot.language.types import Call, Pending
from bot.language.words.cues import BOOKKEEPING, PLANS, Cue

_COMMANDS = (Cue.CANCEL, Cue.DELETE, Cue.UNDO, Cue.HELP, Cue.REPORT, Cue.SUMMARY, Cue.BALANCE)
# Beside one of these, "porfa" and "ok" are manners: "saldo porfa" agrees to nothing.
_OTHER_REQUESTS = (Cue.HELP, Cue.REPORT, Cue.SUMMARY, Cue.BALANCE, Cue.TOTALS, Cue.LIST, Cue.LARGEST, Cue.COMPARE)
_MOST_UNKNOWN_WORDS = 6


def accept(message: Message) -> Candidate | None:
    pending, row = message.context.pending, message.row
    if not pending or pending.expects != "yes" or not row.has(Cue.YES, Cue.RECORD) or row.has(Cue.QUESTION):
        return None
    names_a_plan = row.has(Cue.BUDGET, Cue.GOAL, Cue.DEBT) and not row.has(Cue.RECORD)
    if names_a_plan or any(word.meaning.request for word in row):
        return None
    is_agreed_deletion = pending.calls and pending.calls[0].name == "delete_last_transaction" and row.has(Cue.YES)
    has_second_thoughts = row.has(Cue.NOT, Cue.CANCEL, Cue.CHANGE) or (row.has(Cue.DELETE) and not is_agreed_deletion)
    if has_second_thoughts or _says_more(row) or message.amounts or row.has(*_OTHER_REQUESTS):
        return None
    return Candidate(pending.calls, Fit.ANSWERED, needs_yes=pending.expired, answers_pending=True)


def amend_offer(message: Message) -> Candidate | None:
    """Just after an offer, "no, eran 9 lucas" is about the offer, and not about the last entry in the ledger."""
    pending = message.context.pending
    if not pending or pending.expects != "yes" or message.is_question or message.row.has(*PLANS, *_COMMANDS):
        return None
    if [call.name for call in pending.calls] != ["register_transaction"] or (message.amounts and message.row.nouns):
        return None
    if message.amounts and (message.accounts or message.row.has(Cue.PAY, Cue.MOVE, *BOOKKEEPING)):
        return None
    if message.row.unknown_words or not (patch := read_patch(message, message.row, None)):
        return None
    if "date_iso" in patch:
        patch["posted_at"] = patch.pop("date_iso")
    if "add_tags" in patch:
        patch["tags"] = patch.pop("add_tags")
    is_firm = message.row.has(Cue.WAS, Cue.YES, Cue.CHANGE) or bool(message.amounts)
    call = Call("register_transaction", {**pending.calls[0].arguments, **patch})
    return Candidate((call,), Fit.ANSWERED, needs_yes=pending.expired or not is_firm, answers_pending=True)


def cancel(message: Message) -> Candidate | None:
    pending, row = message.context.pending, message.row
    if not pending or message.amounts or (row.has(Cue.YES) and pending.expects == "yes" and not row.has(Cue.NOT)):
        return None
    if pending.expired and row.has(Cue.DELETE, Cue.UNDO):
        return None
    asked_about = {word for call in pending.calls for word in spelling(_description(call))}
    names_another = any(noun.meaning.category and noun.text not in asked_about for noun in row.nouns)
    is_refusal = row.has(Cue.NOT) and not _says_more(row)
    if names_another or not (is_refusal or row.has(Cue.CANCEL, Cue.DELETE, Cue.UNDO, Cue.UNSPENT)):
        return None
    return Candidate((), Fit.ANSWERED, answers_pending=True)


def give_amount(message: Message) -> Candidate | None:
    pending = message.context.pending
    if not pending or pending.expects != "amount" or not (draft := _answer(message)) or not (cost := draft.cost):
        return None
    asked = pending.calls[0].arguments
    if _is_new_entry(draft, pending.calls[0]):
        return None
    if draft.beside_amount(1).has(Cue.EACH) and not draft.row.all(Number):  # "2 poleras", then "9.990 cada una"
        counts = Message.read(_description(pending.calls[0]), message.context).row.all(Number)
        cost = replace(cost, value=cost.value * counts[0].value) if counts else replace(cost, is_guess=True)
    answer = amount_arguments(cost)
    if not _is_purchase(pending.calls[0]):
        completed = Call(pending.calls[0].name, {**asked, **answer})
        return Candidate((completed,), Fit.ANSWERED, needs_yes=pending.expired or cost.is_guess, answers_pending=True)
    if "category" not in asked and draft.description:
        answer |= _described(draft, asked)
    return _complete(pending, draft, answer, is_guess=cost.is_guess)


def give_description(message: Message) -> Candidate | None:
    pending = message.context.pending
    if not pending or pending.expects != "description" or message.amounts or message.row.has(*_COMMANDS):
        return None
    draft = _answer(message)
    if draft is None or not (draft.description or draft.category):
        return None
    is_small_talk = draft.row.unknown_words > _MOST_UNKNOWN_WORDS or message.row.has(Cue.HELLO, Cue.THANKS, Cue.BYE)
    if is_small_talk and not draft.category:
        return None
    answer = _described(draft, pending.calls[0].arguments)
    return _complete(pending, draft, answer, is_guess=objection(draft) is Verdict.DOUBTFUL)


def _description(asked: Call) -> str:
    return str(asked.arguments.get("description") or "")


def _says_more(row: Row) -> bool:
    return row.names_a_thing or _says_when_or_how(row) or len(row.nouns) > 1


def _answer(message: Message) -> Draft | None:
    """The message's one draft, unless something speaks against it."""
    draft = only_draft(message)
    if draft and draft.amount and not draft.clause.nouns:  # a bare figure answers, whatever is said around it
        telling = [aside for aside in draft.asides if _says_when_or_how(aside) or aside.has(Cue.UNSPENT)]
        draft = replace(draft, asides=telling) if draft.row.has(Cue.NOT, *PLANS, Cue.QUESTION) else draft
    return draft if draft and max(objection(draft), other_bookkeeping(draft)) <= Verdict.DOUBTFUL else None


def _says_when_or_how(words: Row) -> bool:
    return any(isinstance(piece, Day | Account) for piece in words)


def _is_purchase(asked: Call) -> bool:
    return asked.name == "register_transaction" and asked.arguments.get("type") != TRANSFER


def _is_new_entry(draft: Draft, question: Call) -> bool:
    """Whether an amount comes with a subject of its own, as "uber 5200" does after a question on the gym."""
    asked = question.arguments
    if not _is_purchase(question):
        return draft.category not in (None, "debt", asked.get("category"))
    if draft.type not in (EXPENSE, asked.get("type")):
        return True
    asked_about = spelling(_description(question))
    if "category" not in asked or any(noun.text in asked_about for noun in draft.row.nouns):
        return False
    if any(noun.meaning.thing not in (None, asked["category"]) for noun in draft.row.nouns):
        return True
    return draft.beside_amount(-1).is_noun or (draft.clause.at(0).is_noun and draft.clause.names_a_thing)


def _described(draft: Draft, asked: Mapping[str, Any]) -> dict[str, str]:
    kind = asked.get("type", EXPENSE) if draft.type == EXPENSE else draft.type
    category = draft.message.categoriser.guess(draft.row, income=kind == INCOME)
    answer = {"type": kind, "category": category or ("other_income" if kind == INCOME else "other")}
    return answer | ({"description": draft.description} if draft.description else {})


def _complete(pending: Pending, draft: Draft, answer: Mapping[str, str], *, is_guess: bool) -> Candidate:
    asked = pending.calls[0]
    arguments = {**asked.arguments, **answer, **extra_arguments(draft.row), **draft.conversion}
    if draft.stated_day:
        arguments["posted_at"] = draft.day.isoformat()
    needs_yes = pending.expired or is_guess or bool(draft.stated_day and draft.stated_day.is_guess)
    return Candidate((Call(asked.name, arguments),), Fit.ANSWERED, needs_yes=needs_yes, answers_pending=True)
