"""Cut a message that does several things into parts, each of which the rules read as a message."""

from dataclasses import replace

from bot.language.message import Message
from bot.language.pieces import Account, Amount, Day, Piece, Row, joined
from bot.language.words.cues import BOOKKEEPING, VERBS, Cue

_MOST_PARTS = 50
_CARRIED = (Cue.HAVE, Cue.BALANCE, Cue.OWE, Cue.OWED, Cue.BUDGET, Cue.LENT, Cue.MOVE, Cue.REPAY, Cue.PAY)
_MORE_THAN_ENTRIES = (*BOOKKEEPING, *_CARRIED, Cue.WITHDRAW, Cue.ATM, Cue.GIVE_BACK, Cue.PERIODIC, Cue.QUESTION)


def find_parts(message: Message) -> list[Message]:
    """None for a plain list of entries, which `grouping` reads."""
    if not (message.amounts and message.row.has(*_MORE_THAN_ENTRIES)):
        return []
    if message.opening.has(Cue.QUESTION, Cue.ASKS_FIRST):
        return []
    groups: list[list[Row]] = [[]]
    has_amount = False
    for clause in message.clauses:
        if has_amount and (clause.all(Amount) or _asks(clause)):
            groups.append([])
            has_amount = False
        groups[-1].append(clause)
        has_amount = has_amount or bool(clause.all(Amount))
    if not 1 < len(groups) <= _MOST_PARTS:
        return []

    rows = [joined(groups[0])]
    for group in groups[1:]:
        row = joined(group)
        rows.append(Row([*_left_unsaid(rows[-1], row), *row]))
    alone = replace(message.context, pending=None, previous=None)
    return [replace(message, row=row, context=alone) for row in rows]


def _asks(clause: Row) -> bool:
    return any(piece.has(Cue.QUESTION) and piece.text not in ("?", "¿") for piece in clause)


def _left_unsaid(before: Row, row: Row) -> list[Piece]:
    """The day and the verb that a part takes from the one before: "tengo 500 en BBVA y 200 en efectivo"."""
    if not row.all(Amount):
        return []
    unsaid: list[Piece] = [] if row.all(Day) or before.has(Cue.PERIODIC) else [*before.all(Day)[:1]]
    verb = next((piece for piece in reversed(before) if piece.has(*_CARRIED)), None)
    if verb is None or row.has(*VERBS, *BOOKKEEPING, Cue.HAVE):
        return unsaid
    is_its_own_entry = row.names_a_thing and not verb.has(Cue.BUDGET, Cue.PAY, Cue.OWE)
    suits_verb = bool(row.all(Account)) or not verb.has(Cue.HAVE, Cue.BALANCE)
    return [*unsaid, verb] if suits_verb and not is_its_own_entry else unsaid
