"""Trim a pasted bank notification to what a person would have typed: a verb, an amount, a place, a day, an account."""

from dataclasses import replace
from itertools import takewhile

from bot.language.pieces import Account, Amount, Day, Form, Piece, Row
from bot.language.tokens import Shape
from bot.language.words.cues import DETERMINERS, VERBS, Cue
from bot.language.words.lexicon import NO_MEANING, Meaning

_KEPT = (*VERBS, Cue.ATM, Cue.RECORD)
_UNDONE = (Cue.UNSPENT, Cue.SUPPOSE, Cue.PLAN)
_LEADS_TO_PLACE = (Cue.AT, Cue.TO, Cue.WITH, Cue.FROM, Cue.OF)
_ENDS_PLACE = (*_KEPT, Cue.NOTICE, Cue.BREAK, Cue.WITH, Cue.WAS, Cue.LABEL, Cue.PREPOSITION, Cue.PRICE)
_MOST_LEADS = 20
_INCOMING = (Cue.INCOME, Cue.REFUND, Cue.WITHDRAW, Cue.REPAY)


def trim_notice(row: Row) -> Row:
    if not row.has(Cue.NOTICE):
        return row
    figures = [amount for amount in row.all(Amount) if amount.form >= Form.FORMATTED]
    if not figures:
        return row
    amount = figures[0]
    body = Row(takewhile(lambda piece: piece.start <= amount.start or not piece.has(Cue.SMALL_PRINT), row))
    if sum(figure.end <= body[-1].end for figure in figures) > 1 or body.has(Cue.QUESTION, Cue.BALANCE, Cue.NOT):
        return body
    # Word of a purchase that was refused, or of a payment that is due, tells of nothing done.
    verbs = [piece for piece in body if piece.has(*(_UNDONE if body.has(*_UNDONE) else _KEPT))]
    place = _place(body, body.position(amount))
    kept = [*verbs, amount, *place, *body.all(Day)[:1], *_account(body)]
    return Row(sorted({piece.start: piece for piece in kept}.values(), key=lambda piece: piece.start))


def _place(body: Row, amount_at: int) -> list[Piece]:
    """The merchant or the sender: after a preposition, or else whatever is known or shouted."""
    leads = [index for index, piece in enumerate(body) if piece.has(*_LEADS_TO_PLACE) and not piece.has(Cue.ON)]
    leads.sort(key=lambda index: (index < amount_at, body[index].text not in ("en", "at")))
    for lead in leads[:_MOST_LEADS]:
        words = list(takewhile(_is_of_place, body[body.skip(lead + 1, *DETERMINERS) :]))
        while words and not words[-1].is_noun:
            words.pop()
        if words:
            return [_as_name(word) for word in words if word.shape is Shape.LETTERS]
    return [noun for noun in body.nouns if noun.meaning.category] or body.nouns


def _is_of_place(piece: Piece) -> bool:
    return not (isinstance(piece, Day | Account) or piece.shape is Shape.CLOCK or piece.has(*_ENDS_PLACE))


def _as_name(word: Piece) -> Piece:
    """Whatever else a word means, in a shop's name it is no verb, plan or denial."""
    meaning = word.meaning
    return replace(word, meaning=Meaning(thing=meaning.thing, hint=meaning.hint) if meaning.category else NO_MEANING)


def _account(body: Row) -> list[Account]:
    """The bank that signs the notice and the card that it mentions are one account."""
    if not (accounts := body.all(Account)):
        return []
    name = next((account.name for account in reversed(accounts) if account.name), None)
    kind = next((account.kind for account in sorted(accounts, key=lambda each: not each.is_kind_sure)), None)
    is_paid = body.has(Cue.PAY) and accounts[-1].link is Cue.TO and kind == "card"
    link = accounts[-1].link if is_paid or body.has(*_INCOMING) else Cue.WITH
    return [replace(accounts[-1], name=name, kind=kind, link=link)]
