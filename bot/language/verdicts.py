"""Judge whether a draft tells of money that the user really spent or received."""

from bot.language.cues import BOOKKEEPING, MONEY_VERBS, Cue
from bot.language.drafts import EXPENSE, Draft
from bot.language.objections import Verdict, objection
from bot.language.pieces import EDGE, Account, Amount, Form, Number, Row

_MOST_WORDS_OF_A_NOTE = 3


def judge(draft: Draft) -> Verdict:
    return max(objection(draft), other_bookkeeping(draft), _price(draft), _evidence(draft))


def other_bookkeeping(draft: Draft) -> Verdict:
    """Whether the draft is for another rule to read: a budget, a debt, a balance, a transfer."""
    is_told_as_done = draft.clause.has(*MONEY_VERBS) and not draft.clause.has(Cue.BUYING)
    is_held = draft.beside_amount(-1).has(Cue.HAVE, Cue.BALANCE, Cue.REMAINING) or (
        draft.clause.has(Cue.HAVE, Cue.BALANCE) and any(not each.is_source for each in draft.clause.all(Account))
    )
    is_balance = is_held and not draft.row.has(*MONEY_VERBS)
    is_schedule = draft.row.has(Cue.PERIODIC) and not is_told_as_done
    is_loan_payment = draft.category == "debt" and not draft.row.has(Cue.OWE, Cue.HAVE, Cue.BALANCE, Cue.BORROWED)
    if is_balance or is_schedule or draft.category == "savings" or _bought_nothing(draft):
        return Verdict.OTHER_BOOKKEEPING
    if is_loan_payment or not draft.row.has(*BOOKKEEPING):
        return Verdict.HAPPENED
    is_an_aside = is_told_as_done and draft.clause.names_a_thing and not draft.clause.has(*BOOKKEEPING)
    if is_an_aside:  # "gasté 80 lucas en ropa, adiós presupuesto"
        return Verdict.DOUBTFUL if draft.row.has(Cue.OWE, Cue.OWED, Cue.LENT, Cue.BORROWED) else Verdict.HAPPENED
    return Verdict.OTHER_BOOKKEEPING


def _bought_nothing(draft: Draft) -> bool:
    """Whether the money went to an account, or back to a person."""
    if draft.clause.has(Cue.GIVE_BACK) and draft.verb_subject is not EDGE and not draft.verb_subject.meaning.category:
        return True
    if draft.type != EXPENSE or draft.listed_category:
        return False
    if draft.clause.has(Cue.REPAY, Cue.WITHDRAW, Cue.ATM) or (draft.clause.has(Cue.BACK) and draft.clause.has(Cue.PAY)):
        return True
    targets = [account for account in draft.row.all(Account) if not account.is_source and account.kind != "cash"]
    if draft.clause.has(Cue.MOVE):
        return any(account.link is Cue.TO for account in targets) or bool(targets and not draft.description)
    return bool(targets) and (not draft.description or draft.clause.has(Cue.PAY))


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
    is_known = draft.listed_category is not None
    if draft.amount is None:
        is_named = draft.has_verb or (is_known and not draft.row.unknown_words)
        return Verdict.HAPPENED if is_named else Verdict.NOT_UNDERSTOOD
    if draft.has_verb:
        is_rambling = not is_known and draft.row.unknown_words > _MOST_WORDS_OF_A_NOTE + 1
        return Verdict.DOUBTFUL if is_rambling else Verdict.HAPPENED

    looks_like_money = draft.amount.form >= Form.FORMATTED
    if is_known:
        is_prose = draft.clause.unknown_words > _MOST_WORDS_OF_A_NOTE + 1
        is_clear = not is_prose if looks_like_money else _stands_out(draft.clause, draft.amount)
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
    is_no_price = before[-1].has(Cue.AT, Cue.TO, Cue.PREPOSITION, Cue.NUMBERED)
    return not after.nouns and amount.form is Form.PLAIN and not is_no_price
