"""A number among words is not yet an entry. It takes a verb, a known thing, or the brevity of a note."""

from bot.language.entries.drafts import EXPENSE, Draft
from bot.language.entries.objections import Verdict
from bot.language.finding.counts import DOZEN
from bot.language.finding.money import has_cents
from bot.language.finding.numbers import is_multiple
from bot.language.pieces import Amount, Form, Row
from bot.language.words.cues import DETERMINERS, LINKS, Cue

# The more unknown words stand around an amount, the more it takes to believe in it.
_NOTE = 3
_SENTENCE = 4
_CHATTY_SENTENCE = 5


def weigh_evidence(draft: Draft) -> Verdict:
    amount, clause, is_known = draft.amount, draft.clause, draft.listed_category is not None
    if amount is None:
        is_named = draft.has_verb or (is_known and not draft.row.unknown_words)
        return Verdict.HAPPENED if is_named else Verdict.NOT_UNDERSTOOD
    looks_like_money = _looks_like_money(amount, draft.message.context.currency)
    if not looks_like_money and _is_some_other_number(draft, amount):
        return Verdict.NOT_UNDERSTOOD
    if draft.has_verb:
        return Verdict.HAPPENED if is_known or clause.unknown_words <= _SENTENCE else Verdict.DOUBTFUL
    if is_known:
        is_clear = _is_no_prose(clause, amount) if looks_like_money else _stands_out(clause, amount)
        return Verdict.HAPPENED if is_clear else Verdict.DOUBTFUL
    is_a_price_tag = looks_like_money and not clause.has(Cue.WAS, Cue.IS, Cue.TOTALS)
    if len(draft.row.nouns) <= _NOTE and (is_a_price_tag or _is_note(clause, amount)):
        return Verdict.HAPPENED
    return Verdict.DOUBTFUL if looks_like_money or draft.category else Verdict.NOT_UNDERSTOOD


def _looks_like_money(amount: Amount, home_currency: str) -> bool:
    """Where there are no cents, a round figure in the thousands is seldom anything else."""
    is_round = not has_cents(home_currency) and amount.value >= 1000 and is_multiple(amount.value, 50)
    return amount.form >= Form.FORMATTED or is_round


def _is_some_other_number(draft: Draft, amount: Amount) -> bool:
    """A mark, an age, an hour or a room: "got an 87 on the final", "dentist at 4"."""
    lead, is_known = draft.beside_amount(-1), draft.listed_category is not None
    if lead.has(Cue.TAKE) and lead.has(Cue.SPEND) and not is_known:  # "got a 95"
        return True
    if draft.row.has(Cue.SPEND, Cue.INCOME, Cue.REFUND, Cue.SALE):
        return False
    is_an_hour = lead.has(Cue.AT) and amount.value <= DOZEN and not amount.each
    is_numbering = not is_known and (draft.row.has(Cue.SCORE) or lead.has(Cue.NUMBERED))
    is_a_score = draft.clause.around(amount)[0].has(Cue.SCORE) and draft.type == EXPENSE
    return is_an_hour or is_numbering or is_a_score


def _is_no_prose(clause: Row, amount: Amount) -> bool:
    """Talk after an entry is harmless. Much of it before the amount makes a story."""
    said_first = clause.around(amount)[0].unknown_words
    return said_first < 2 or (said_first <= _SENTENCE and clause.unknown_words <= _CHATTY_SENTENCE)


def _stands_out(clause: Row, amount: Amount) -> bool:
    """Whether a bare number is the point of its clause, unlike the one in "el bus 405 viene atrasado"."""
    before, after = clause.around(amount)
    lead = before.before(len(before))
    could_be_a_subject = clause.after(-1, Cue.CHATTER).has(*DETERMINERS) or not lead.is_noun
    goes_on = after.at(0).has(Cue.NOT) or (bool(before.nouns) and after.at(0).is_unknown and after.unknown_words > 1)
    if (could_be_a_subject and goes_on) or before.unknown_words > _NOTE:
        return False
    is_beside_its_thing = lead.meaning.category or after.after(-1, *LINKS).meaning.category
    return clause.unknown_words <= (_CHATTY_SENTENCE if is_beside_its_thing else _NOTE)


def _is_note(clause: Row, amount: Amount) -> bool:
    """As in "thingamajig 14" or "14 for a thingamajig", but not "top 14 songs" or "meet at 5"."""
    before, after = clause.around(amount)
    if not before.nouns:
        return not after.nouns or (amount.form is Form.PLAIN and all(piece.has(Cue.CHATTER) for piece in before))
    is_no_price = before[-1].has(Cue.AT, Cue.TO, Cue.PREPOSITION, Cue.NUMBERED)
    return not after.nouns and amount.form is Form.PLAIN and not is_no_price
