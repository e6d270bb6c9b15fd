"""What the rules for transfers, budgets, goals and the like share: whether a message asserts, and how surely."""

from collections.abc import Collection
from dataclasses import replace

from bot.language.amounts import is_too_small
from bot.language.cues import DETERMINERS, LINKS, Cue
from bot.language.drafts import Draft, amount_arguments
from bot.language.extras import is_foreign
from bot.language.message import Message
from bot.language.money import has_cents
from bot.language.objections import Verdict, objection
from bot.language.pieces import Amount, Day, Form, Number, Piece
from bot.language.rules.candidate import Candidate, Fit
from bot.language.types import Call

_MOST_UNKNOWN_WORDS = 5
_REACH = 4
_THOUSAND = 1000


def is_asserted(message: Message) -> bool:
    """Whether the user states something of their own money, as a fact or as a decision."""
    row = message.row
    if message.is_question or row.has(Cue.SUPPOSE, Cue.UNSPENT, Cue.UNSUPPORTED, Cue.DELETE, Cue.AFFORD):
        return False
    subject = row.at(row.skip(0, *DETERMINERS, Cue.CHATTER, Cue.BREAK, Cue.AND))
    denials = (index for index, piece in enumerate(row) if piece.has(Cue.NOT))
    return not subject.has(Cue.PERSON) and all(row.at(index + 1).has(Cue.BREAK, Cue.WAS) for index in denials)


def fact(message: Message, *calls: Call, using: Collection[Piece | None], is_guess: bool = False) -> Candidate:
    """A reading that stores a fact. It is only offered if it leaves an amount, or many words, unexplained."""
    if any(amount not in using for amount in message.amounts):
        return Candidate(calls, Fit.PARTIAL, needs_yes=True, doubtful=("amount",))
    is_scaled = any(amount.value != scaled(message, amount).value for amount in message.amounts if amount.value > 31)
    is_unconverted = any(is_foreign(amount, message) for amount in message.amounts) and not _takes_currency(calls)
    is_rambling = message.row.unknown_words > _MOST_UNKNOWN_WORDS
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


def _takes_currency(calls: Collection[Call]) -> bool:
    return all("currency" in each.arguments for each in calls)
