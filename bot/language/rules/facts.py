"""What the rules for transfers, budgets, goals and the like share: whether a message asserts, and how surely."""

from collections.abc import Collection
from dataclasses import replace

from bot.language.candidates import Candidate, Fit
from bot.language.entries.drafts import Draft, amount_arguments
from bot.language.entries.extras import is_foreign
from bot.language.entries.objections import Verdict, objection
from bot.language.finding.amounts import is_too_small
from bot.language.finding.money import has_cents
from bot.language.message import Message
from bot.language.pieces import Amount, Day, Form, Number, Piece, Row, joined
from bot.language.types import Call
from bot.language.words.cues import BOOKKEEPING, DETERMINERS, LINKS, MONEY_VERBS, VERBS, Cue

_TOPICS = (*BOOKKEEPING, Cue.HAVE, Cue.BALANCE, Cue.PERIODIC, Cue.DUE, Cue.CLOSES)
_MOST_UNKNOWN_WORDS = 5
_REACH = 4
_THOUSAND = 1000


def is_asserted(message: Message) -> bool:
    """Whether the user states something of their own money, as a fact or as a decision."""
    row = message.row
    if row.has(Cue.UNSUPPORTED, Cue.DELETE, Cue.AFFORD):
        return False
    # What is asked, supposed or denied in another clause is a remark.
    telling = [clause for clause in message.clauses if clause.all(Amount) or clause.has(*_TOPICS)] or [row]
    core = joined(telling)
    asks = message.opening.has(Cue.ASKS_FIRST) or (core.has(Cue.QUESTION) and not _is_a_request(message))
    is_unspent = any(piece.has(Cue.UNSPENT) and not piece.has(Cue.DUE) for piece in core)  # "la pago" is "la pagó" too
    if asks or is_unspent or core.has(Cue.SUPPOSE):
        return False
    subject_at = core.skip(0, *DETERMINERS, Cue.CHATTER, Cue.BREAK, Cue.AND)
    is_about_another = core.at(subject_at).has(Cue.PERSON) and not core.has(Cue.SELF)
    denials = (index for index, piece in enumerate(core) if piece.has(Cue.NOT))
    return not is_about_another and all(core.at(index + 1).has(Cue.BREAK, Cue.WAS) for index in denials)


def tells_of_a_movement(row: Row) -> bool:
    """Whether a verb says that money moved. "Pago" and "pay" could be of any time."""
    return any(piece.has(*VERBS) and not piece.has(Cue.BUYING) for piece in row)


def tells_of_spending(row: Row) -> bool:
    """The same, of spending or income alone. "Puse" may as well add to a goal."""
    return any(piece.has(*MONEY_VERBS) and not piece.has(Cue.BUYING, Cue.ADD) for piece in row)


def fact(message: Message, *calls: Call, using: Collection[Piece | None], is_guess: bool = False) -> Candidate:
    """A reading that stores a fact. It is only offered if it leaves an amount, or many words, unexplained."""
    if any(amount not in using for amount in message.amounts):
        return Candidate(calls, Fit.PARTIAL, needs_yes=True, doubtful=("amount",))
    is_scaled = any(amount.value != scaled(message, amount).value for amount in message.amounts if amount.value > 31)
    is_unconverted = any(is_foreign(amount, message) for amount in message.amounts) and not _takes_currency(calls)
    is_rambling = any(clause.unknown_words > _MOST_UNKNOWN_WORDS for clause in message.clauses if clause.all(Amount))
    return Candidate(calls, Fit.BOOKKEEPING, needs_yes=is_guess or is_scaled or is_unconverted or is_rambling)


def movement(draft: Draft, moved: Call, *, is_guess: bool = False) -> Candidate | None:
    """A reading in which the draft's amount moved, unless something speaks against that."""
    verdict = objection(draft)
    if verdict > Verdict.DOUBTFUL or (verdict is Verdict.DOUBTFUL and not draft.amount):
        return None
    cost = draft.cost
    given = {**(amount_arguments(cost) if cost else {}), "posted_at": draft.day.isoformat()}
    is_doubtful = is_guess or verdict is Verdict.DOUBTFUL
    return Candidate(
        (Call(moved.name, {**given, **moved.arguments}),),
        Fit.BOOKKEEPING if cost else Fit.PARTIAL,
        needs_yes=bool(cost) and is_doubtful,
        inferred=() if draft.stated_day else ("posted_at",),
        doubtful=tuple(name for name in draft.doubtful() if name != "category"),
    )


def minor(message: Message, amount: Amount) -> int:
    """An amount in the minor unit of its currency."""
    decimals = message.context.decimals(amount.currency or message.context.currency)
    return int(scaled(message, amount).value.scaleb(decimals).to_integral_value())


def scaled(message: Message, amount: Amount) -> Amount:
    """In Chile a budget of "400" is one of 400 lucas."""
    home = message.context.currency
    is_small = not has_cents(home) and amount.form < Form.MONEY and 0 < amount.value < _THOUSAND
    return replace(amount, value=amount.value * _THOUSAND) if is_small or is_too_small(amount, home) else amount


def day_after(message: Message, *cues: Cue) -> tuple[int | None, Piece | None]:
    """The day of the month that one of these cues leads to, and the piece that gives it: "vence el 5", "cierre 20"."""
    row = message.row
    for index in (index for index, piece in enumerate(row) if piece.has(*cues)):
        for piece in row[index + 1 : index + 1 + _REACH]:
            if isinstance(piece, Day) and piece.cycle:
                return piece.day.day, piece
            if isinstance(piece, Number) and row.after(row.position(piece)).has(Cue.UNIT, Cue.INSTALMENTS):  # "2%"
                break
            if isinstance(piece, Number | Amount) and piece.form <= Form.PLAIN and 1 <= piece.value <= 31:
                return int(piece.value), piece
            if isinstance(piece, Amount) or piece.has(Cue.CLOSES, Cue.DUE):
                break
    return None, None


def amount_beside(message: Message, cue: Cue) -> Amount | None:
    """As in "mínimo de 35 lucas" and "35 minimum"."""
    row, index = message.row, message.row.find(cue)
    if index is None:
        return None
    beside = (row.after(index, *LINKS, Cue.IS, Cue.CHATTER), row.before(index, *LINKS))
    return next((piece for piece in beside if isinstance(piece, Amount)), None)


def _is_a_request(message: Message) -> bool:
    """As in "could you set a budget of 300?", where only the mark asks."""
    return not message.asks_in_words and message.row.has(Cue.CREATE, Cue.ADD, Cue.RECORD, Cue.CHANGE)


def _takes_currency(calls: Collection[Call]) -> bool:
    return all("currency" in each.arguments for each in calls)
