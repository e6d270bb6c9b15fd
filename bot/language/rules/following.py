"""Messages that build on the last turn: "¿y el pasado?", "con la visa", "no, 600"."""

from typing import Any

from bot.language.candidates import Candidate, Fit, call, stated
from bot.language.entries.drafts import amount_arguments
from bot.language.entries.grouping import only_draft
from bot.language.entries.objections import Verdict, objection
from bot.language.message import Message
from bot.language.pieces import Tag
from bot.language.rules.asking import is_enquiry
from bot.language.rules.budgets import budget_category, budget_period
from bot.language.rules.correcting import correction_call
from bot.language.rules.facts import minor
from bot.language.rules.patches import detail_patch
from bot.language.subjects.filters import SCOPE_ARGUMENTS, read_scope
from bot.language.subjects.names import named, named_debt, named_debtor
from bot.language.subjects.periods import PERIOD_ARGUMENTS, as_month, period_before, read_periods
from bot.language.types import Call
from bot.language.words.cues import BOOKKEEPING, VERBS, Cue

_TAKE_A_FILTER = ("get_totals", "list_transactions", "compare_periods", "ask_balance")
_TAKE_A_MONTH = ("get_month_summary", "get_category_summary", "get_instalments")
_OWN_SUBJECTS = (*BOOKKEEPING, Cue.HAVE, Cue.BALANCE, Cue.REMAINING, Cue.LIST, Cue.LARGEST, Cue.COMPARE, Cue.SUMMARY)
# The figure that each tool stores, which a second call replaces.
_FIGURES = {
    "set_budget": "amount_minor",
    "set_budget_cap": "variable_cap_minor",
    "set_goal": "target_minor",
    "set_account_balance": "balance_minor",
    "set_recurring": "amount_minor",
    "add_instalment_plan": "amount_minor",
    "add_to_goal": "amount_minor",
    "add_or_update_debt": "balance_minor",
}
_REPEATED = ("amount", "currency", "type", "category", "description", "account", "account_kind", "tags")
_ADD_UP = ("add_to_goal", "add_instalment_plan")


def follow_up(message: Message) -> Candidate | None:
    row, previous = message.row, message.context.previous
    has_opener = row.at(row.skip(0, Cue.QUESTION, Cue.CHATTER, Cue.BREAK)).has(Cue.AND) or row.has(Cue.WHAT_ABOUT)
    is_a_fragment = not message.asks_in_words
    if not (has_opener or (is_a_fragment and row.has(Cue.QUESTION))) or not is_enquiry(message):
        return None
    has_own_subject = row.has(*_OWN_SUBJECTS, Cue.INSTALMENTS) or any(word.meaning.request for word in row)
    if has_own_subject or (row.has(*VERBS, Cue.BUYING, Cue.EARNINGS) and not is_a_fragment):
        return None
    asked = _varied(message, previous) if previous else None
    if asked is None and has_opener and read_periods(row, message.context.today):
        asked = _varied(message, Call("get_totals"))
    return Candidate((asked,), Fit.FOLLOWED_UP) if asked else None


def add_detail(message: Message) -> Candidate | None:
    """Just after an entry, "con la visa", "en 3 cuotas" or "#viaje" says more about it."""
    row, previous = message.row, message.context.previous
    follows_entry = previous is not None and previous.name in ("register_transaction", "update_last_transaction")
    if not (follows_entry or (row.all(Tag) and row.has(Cue.REFERENCE, Cue.CHANGE, Cue.ADD)) or _says_tag(message)):
        return None
    if message.context.pending or message.amounts or row.nouns or message.days or message.is_question:
        return None
    is_how_it_was_paid = all(account.is_source or account.kind == "cash" for account in message.accounts)
    if not is_how_it_was_paid or row.has(*_OWN_SUBJECTS, *VERBS, Cue.NOT, Cue.TOTALS, Cue.REPORT):
        return None
    patch = detail_patch(row)
    return Candidate(correction_call(patch), Fit.STATED) if patch else None


def repeat(message: Message) -> Candidate | None:
    """Just after an entry, "y otro de 4000" and "lo mismo ayer" are more of the same."""
    row, previous = message.row, message.context.previous
    if not previous or previous.name != "register_transaction" or "category" not in previous.arguments:
        return None
    is_more = row.has(Cue.SAME) or (row.has(Cue.ANOTHER) and bool(message.amounts))
    if not is_more or message.context.pending or any(not noun.has(Cue.ANOTHER) for noun in row.nouns):
        return None
    if not (draft := only_draft(message)) or objection(draft) is not Verdict.HAPPENED or row.has(*_OWN_SUBJECTS):
        return None
    kept = {name: value for name, value in previous.arguments.items() if name in _REPEATED}
    changes = {**(amount_arguments(draft.cost) if draft.cost else {}), "posted_at": draft.day.isoformat()}
    again = Call(previous.name, kept | changes)
    return Candidate((again,), Fit.STATED, needs_yes=not (message.amounts or message.days))


def restate(message: Message) -> Candidate | None:
    """Just after a budget or a balance, "no, 600" and "borra eso" are about that, and not about the last entry."""
    row, previous = message.row, message.context.previous
    is_raised = row.has(Cue.CHANGE) and bool(message.amounts)  # "raise it to 600"
    if previous and previous.name == "ask_budget_status" and is_raised:
        previous = Call("set_budget", previous.arguments)
    if not previous or previous.name not in _FIGURES or message.context.pending or message.is_question:
        return None
    if row.nouns or message.accounts or message.days or row.has(*VERBS, *BOOKKEEPING, Cue.AS_EXPENSE):
        return None
    if row.has(Cue.DELETE) and not message.amounts and not row.has(Cue.NOT):
        return Candidate((call("undo_last_change"),), Fit.ARRANGED)
    is_marked = row.has(Cue.NOT, Cue.ACTUALLY, Cue.CHANGE, Cue.WAS, Cue.SORRY, Cue.IS) or "*" in message.text
    kept = [amount for amount in message.amounts if not row.before(row.position(amount), Cue.WAS).has(Cue.NOT)]
    if not (is_marked and message.amounts):
        return None
    figure = {_FIGURES[previous.name]: minor(message, (kept or message.amounts)[-1])}
    if not isinstance(debt := previous.arguments.get("debt", {}), dict):  # a model's call, which was refused
        return None
    change = {"debt": debt | figure} if debt else figure
    undo = (call("undo_last_change"),) if previous.name in _ADD_UP else ()
    return Candidate((*undo, Call(previous.name, {**previous.arguments, **change})), Fit.ARRANGED)


def _says_tag(message: Message) -> bool:
    """As in "tag that as wedding". A bare "#wedding" could as well ask for its total."""
    return any(not message.written(tag).startswith("#") for tag in message.row.all(Tag))


def _varied(message: Message, previous: Call) -> Call | None:
    """The previous question, with what this message changes in it."""
    row, today, before = message.row, message.context.today, previous.arguments
    periods = read_periods(row, today, looks_ahead=previous.name == "get_instalments")
    period = periods[0] if periods else period_before(before, today) if row.has(Cue.LAST) else {}
    if previous.name in _TAKE_A_MONTH and (month := as_month(period, today)):
        return Call(previous.name, {**before, "month": month})
    if previous.name in (*_TAKE_A_FILTER, *_TAKE_A_MONTH):
        return _refiltered(message, previous, period)
    match previous.name:
        case "ask_budget_status" if changes := stated(period=budget_period(row), category=budget_category(message)):
            return Call(previous.name, changes)
        case "get_balances" if message.accounts or row.has(Cue.TOTALS):
            return Call(previous.name, message.accounts[0].arguments() if message.accounts else {})
        case "get_card_bill" if message.accounts:
            return call(previous.name, account=message.accounts[0].name)
        case "get_debts" if (debt := named_debt(message)) or row.has(Cue.TOTALS):
            return call(previous.name, name=debt and debt.name)
        case "get_people" if (person := named_debtor(message)) or row.has(Cue.TOTALS):
            return call(previous.name, person=person)
        case "ask_goal_status" if goal := named(message, message.names.goals):
            return call(previous.name, name=goal)
    return None


def _refiltered(message: Message, previous: Call, period: dict[str, str]) -> Call | None:
    row, scope = message.row, read_scope(message)
    changes: dict[str, Any] = stated(
        group_by=next(filter(None, (word.meaning.group_by for word in row)), None),
        measure="income" if row.has(Cue.EARNINGS, Cue.INCOME) and previous.name != "list_transactions" else None,
    )
    asks_for_all = row.has(Cue.TOTALS) and not (period or scope)  # "¿y en total?"
    if not (period or scope or changes or asks_for_all):
        return None
    dropped = {*(PERIOD_ARGUMENTS if period else ()), *(SCOPE_ARGUMENTS if scope or asks_for_all else ())}
    kept = {name: value for name, value in previous.arguments.items() if name not in dropped}
    is_outgrown = previous.name in ("ask_balance", *_TAKE_A_MONTH) or "group_by" in changes
    tool = "get_totals" if is_outgrown else previous.name
    if tool != previous.name:
        kept = {name: value for name, value in kept.items() if name in (*PERIOD_ARGUMENTS, *SCOPE_ARGUMENTS)}
    return Call(tool, {**kept, **period, **scope, **changes})
