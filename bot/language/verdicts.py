"""Judge whether a draft tells of money that the user really spent or received."""

from bot.language.cues import Cue
from bot.language.drafts import Draft
from bot.language.objections import Verdict, objection
from bot.language.pieces import Amount, Form, Number, Row

_MOST_WORDS_OF_A_NOTE = 3


def judge(draft: Draft) -> Verdict:
    return max(objection(draft), _price(draft), _evidence(draft))


def _price(draft: Draft) -> Verdict:
    """What something costs, with nothing to say that it was bought."""
    if draft.is_share or draft.row.has(Cue.RECORD):
        return Verdict.HAPPENED
    if draft.clause.has(Cue.PRICE) and not draft.has_verb:
        return Verdict.NOTHING_SPENT
    lacks_count = draft.beside_amount(1).has(Cue.EACH) and not draft.row.all(Number)
    is_discussed = draft.clause.has(Cue.PRICE) and draft.row.unknown_words > _MOST_WORDS_OF_A_NOTE
    return Verdict.DOUBTFUL if lacks_count or is_discussed else Verdict.HAPPENED


def _evidence(draft: Draft) -> Verdict:
    """A number among words is not yet an entry. It takes a verb, a known thing, or the brevity of a note."""
    is_known = draft.row.names_a_thing or draft.message.categoriser.own(draft.row) is not None
    if draft.amount is None:
        is_named = draft.has_verb or (is_known and not draft.row.unknown_words)
        return Verdict.HAPPENED if is_named else Verdict.NOT_UNDERSTOOD
    if draft.has_verb:
        is_rambling = not is_known and draft.row.unknown_words > _MOST_WORDS_OF_A_NOTE + 1
        return Verdict.DOUBTFUL if is_rambling else Verdict.HAPPENED

    looks_like_money = draft.amount.form >= Form.FORMATTED
    if is_known:
        is_clear = looks_like_money or _stands_out(draft.clause, draft.amount)
        return Verdict.HAPPENED if is_clear else Verdict.DOUBTFUL
    if len(draft.row.nouns) <= _MOST_WORDS_OF_A_NOTE and (looks_like_money or _is_note(draft.clause, draft.amount)):
        return Verdict.HAPPENED
    return Verdict.DOUBTFUL if looks_like_money or draft.category else Verdict.NOT_UNDERSTOOD


def _stands_out(clause: Row, amount: Amount) -> bool:
    """Whether a bare number is the point of its clause, unlike the one in "el bus 405 viene atrasado"."""
    before, after = clause.around(amount)
    is_buried = bool(before.nouns) and after.at(0).is_unknown and after.unknown_words > 1
    return not is_buried and clause.unknown_words <= _MOST_WORDS_OF_A_NOTE


def _is_note(clause: Row, amount: Amount) -> bool:
    """As in "thingamajig 14" or "14 for a thingamajig", but not "top 14 songs" or "meet at 5"."""
    before, after = clause.around(amount)
    if not before.nouns:
        return not after.nouns or (amount.form is Form.PLAIN and not before)
    return not after.nouns and amount.form is Form.PLAIN and not before[-1].has(Cue.AT, Cue.TO, Cue.PREPOSITION)
