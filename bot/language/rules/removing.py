"""Delete an entry, or undo the last change."""

from bot.language.candidates import Candidate, Fit, unknown
from bot.language.message import Message
from bot.language.pieces import Amount, Day, Row
from bot.language.rules.naming import named_entry
from bot.language.types import Call
from bot.language.words.cues import MONEY_VERBS, Cue


def undo(message: Message) -> Candidate | None:
    clause = _command(message, Cue.UNDO)
    if clause is None or _names_something(clause):
        return None
    return Candidate((Call("undo_last_change"),), Fit.ABOUT_AN_ENTRY)


def retract(message: Message) -> Candidate | None:
    """Just after an entry, "never mind" takes it back. At any other time it is only offered."""
    row, context = message.row, message.context
    follows_entry = context.previous is not None and context.previous.name == "register_transaction"
    if not (row.has(Cue.RETRACT) and follows_entry) or context.pending or message.is_question:
        return None
    if message.amounts or message.days or row.names_a_thing or row.has(Cue.WAS, Cue.CHANGE, Cue.UNDO):
        return None
    return Candidate((Call("delete_last_transaction"),), Fit.AMENDED)


def delete(message: Message) -> Candidate | None:
    clause = _command(message, Cue.DELETE, Cue.UNDO, Cue.CANCEL)
    if clause is None:
        return None
    is_explicit = clause.has(Cue.DELETE, Cue.UNDO)
    if not is_explicit and (message.amounts or message.row.has(*MONEY_VERBS)):
        return None
    # In "el uber no iba, bórralo" the entry is named before the command.
    words = clause if _names_something(clause) or not message.row.names_a_thing else message.row
    if not _names_something(words):
        if clause.has(Cue.UNDO):
            return None
        return Candidate((Call("delete_last_transaction"),), Fit.ABOUT_AN_ENTRY, needs_yes=not is_explicit)
    if entry := named_entry(message, words):
        call = Call("delete_last_transaction", {"transaction_id": entry.id})
        is_exact = all(amount.value == entry.amount for amount in message.amounts)
        return Candidate((call,), Fit.ABOUT_AN_ENTRY, needs_yes=not (is_explicit and is_exact))
    is_whole = _points_back(clause)
    if is_explicit and not message.amounts and (is_whole or (clause.has(Cue.REFERENCE) and not clause.names_a_thing)):
        return Candidate((Call("delete_last_transaction"),), Fit.ABOUT_AN_ENTRY, needs_yes=not is_whole)
    return unknown("not_understood", Fit.ABOUT_AN_ENTRY) if is_explicit else None


def _command(message: Message, *cues: Cue) -> Row | None:
    """The clause that gives one of these orders, unless it forbids it or only asks about it."""
    if message.asks_in_words or message.row.has(Cue.UNSUPPORTED, Cue.BUDGET, Cue.GOAL, Cue.RULE):
        return None
    orders = [clause for clause in message.clauses if clause.has(*cues) and not _forbids(clause)]
    return max(orders, key=lambda clause: clause.has(Cue.DELETE, Cue.UNDO), default=None)


def _points_back(clause: Row) -> bool:
    """In "borra eso que me cancelaron el pedido" the other words give a reason, and name no entry."""
    command_at = clause.find(Cue.DELETE, Cue.UNDO) or 0
    object_at = clause.skip(command_at + 1, Cue.THE)
    is_a_pronoun = (
        clause.at(object_at).has(Cue.REFERENCE) and not clause.after(object_at, Cue.REFERENCE, Cue.OF).is_noun
    )
    return is_a_pronoun or clause[command_at].text.endswith(("lo", "la", "that", "it"))


def _forbids(clause: Row) -> bool:
    """As in "don't delete that". A plain "no" is an answer that lacks its comma: "no bórralo"."""
    before = clause[: clause.find(Cue.DELETE, Cue.UNDO, Cue.CANCEL)]
    return any(piece.has(Cue.NOT) and not piece.has(Cue.AMENDS) for piece in before)


def _names_something(words: Row) -> bool:
    return bool(words.nouns or words.all(Amount) or words.all(Day))
