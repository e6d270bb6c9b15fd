"""Judge whether a draft tells of money that the user really spent or received."""

from bot.language.cues import BOOKKEEPING, DETERMINERS, LINKS, MONEY_VERBS, Cue
from bot.language.drafts import EXPENSE, Draft
from bot.language.money import has_cents
from bot.language.objections import Verdict, objection
from bot.language.pieces import EDGE, Account, Amount, Form, Number, Row

_MOST_WORDS_OF_A_NOTE = 3


def judge(draft: Draft) -> Verdict:
    return max(objection(draft), other_bookkeeping(draft), _price(draft), _evidence(draft))


def other_bookkeeping(draft: Draft) -> Verdict:
    """Whether the draft is for another rule to read: a budget, a debt, a balance, a transfer."""
    is_told_as_done = draft.clause.has(*MONEY_VERBS) and not draft.clause.has(Cue.BUYING)
    is_schedule = draft.row.has(Cue.PERIODIC) and not is_told_as_done
    is_loan_payment = draft.category == "debt" and not draft.row.has(Cue.OWE, Cue.HAVE, Cue.BALANCE, Cue.BORROWED)
    if draft.is_held or is_schedule or draft.category == "savings" or _bought_nothing(draft):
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
    is_in_the_bank = not draft.has_verb and any(
        account.link is Cue.TO and account.kind != "card" for account in targets
    )
    return bool(targets) and (not draft.description or draft.clause.has(Cue.PAY) or is_in_the_bank)


def _price(draft: Draft) -> Verdict:
    """What something costs, with nothing to say that it was bought."""
    if draft.is_share or draft.row.has(Cue.RECORD):
        return Verdict.HAPPENED
    said_first = draft.clause.around(draft.amount)[0] if draft.amount else draft.clause
    is_said_after = draft.beside_amount(1).has(Cue.PRICE) and not draft.beside_amount(2).is_unknown  # "20 lucas vale"
    if (said_first.has(Cue.PRICE) or is_said_after) and not draft.has_verb:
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
    looks_like_money = _looks_like_money(draft.amount, draft.message.context.currency)
    if not looks_like_money and _is_some_other_number(draft, is_known=is_known):
        return Verdict.NOT_UNDERSTOOD
    if draft.has_verb:
        is_rambling = not is_known and draft.clause.unknown_words > _MOST_WORDS_OF_A_NOTE + 1
        return Verdict.DOUBTFUL if is_rambling else Verdict.HAPPENED
    if is_known:
        is_clear = _stands_out(draft.clause, draft.amount, looks_like_money=looks_like_money)
        return Verdict.HAPPENED if is_clear else Verdict.DOUBTFUL
    is_brief = len(draft.row.nouns) <= _MOST_WORDS_OF_A_NOTE and not draft.clause.has(Cue.WAS, Cue.IS, Cue.TOTALS)
    if (is_brief and looks_like_money) or (
        len(draft.row.nouns) <= _MOST_WORDS_OF_A_NOTE and _is_note(draft.clause, draft.amount)
    ):
        return Verdict.HAPPENED
    return Verdict.DOUBTFUL if looks_like_money or draft.category else Verdict.NOT_UNDERSTOOD


def _looks_like_money(amount: Amount, home_currency: str) -> bool:
    """Where there are no cents, a round figure in the thousands is seldom anything else."""
    is_round = not has_cents(home_currency) and amount.value >= 1000 and amount.value % 50 == 0
    return amount.form >= Form.FORMATTED or is_round


def _is_some_other_number(draft: Draft, *, is_known: bool) -> bool:
    """A mark, an age, an hour or a room: "got an 87 on the final", "table for two at 6"."""
    before = draft.beside_amount(-1)
    if before.has(Cue.TAKE) and before.has(Cue.SPEND) and not is_known:  # "got a 95"
        return True
    if draft.row.has(Cue.SPEND, Cue.INCOME, Cue.REFUND, Cue.SALE):
        return False
    is_an_hour = before.has(Cue.AT) and draft.amount is not None and draft.amount.value <= 12 and not draft.amount.each
    said_first = draft.clause.around(draft.amount)[0] if draft.amount else draft.clause
    is_numbering = not is_known and (draft.row.has(Cue.SCORE) or before.has(Cue.NUMBERED))
    return is_an_hour or is_numbering or (said_first.has(Cue.SCORE) and draft.type == EXPENSE)


def _stands_out(clause: Row, amount: Amount, *, looks_like_money: bool) -> bool:
    """Whether the amount is the point of its clause, unlike the number in "el bus 405 viene atrasado"."""
    before, after = clause.around(amount)
    if before.unknown_words > _MOST_WORDS_OF_A_NOTE + looks_like_money:
        return False
    if looks_like_money:
        return before.unknown_words < 2 or clause.unknown_words <= _MOST_WORDS_OF_A_NOTE + 2
    is_the_subject = clause.at(clause.skip(0, Cue.CHATTER)).has(*DETERMINERS) or not before.at(len(before) - 1).is_noun
    is_buried = is_the_subject and bool(before.nouns) and after.at(0).is_unknown and after.unknown_words > 1
    is_buried |= is_the_subject and after.at(0).has(Cue.NOT)
    is_beside_its_thing = before.at(len(before) - 1).meaning.category or after.after(-1, *LINKS).meaning.category
    return not is_buried and clause.unknown_words <= _MOST_WORDS_OF_A_NOTE + 2 * bool(is_beside_its_thing)


def _is_note(clause: Row, amount: Amount) -> bool:
    """As in "thingamajig 14" or "14 for a thingamajig", but not "top 14 songs" or "meet at 5"."""
    before, after = clause.around(amount)
    if not before.nouns:
        return not after.nouns or (amount.form is Form.PLAIN and all(piece.has(Cue.CHATTER) for piece in before))
    is_no_price = before[-1].has(Cue.AT, Cue.TO, Cue.PREPOSITION, Cue.NUMBERED)
    return not after.nouns and amount.form is Form.PLAIN and not is_no_price
