"""Judge whether a draft tells of money that the user really spent or received."""

from bot.language.entries.drafts import EXPENSE, Draft
from bot.language.entries.evidence import weigh_evidence
from bot.language.entries.objections import Verdict, objection
from bot.language.pieces import EDGE, Account, Number
from bot.language.words.cues import BOOKKEEPING, MONEY_VERBS, Cue

_MOST_UNKNOWN_WORDS = 3


def judge(draft: Draft) -> Verdict:
    return max(objection(draft), other_bookkeeping(draft), _price(draft), weigh_evidence(draft))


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
    led_to = [account for account in targets if account.link is Cue.TO]
    if draft.clause.has(Cue.MOVE):
        return bool(led_to or (targets and not draft.description))
    is_in_the_bank = not draft.has_verb and any(account.kind != "card" for account in led_to)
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
    is_discussed = draft.clause.has(Cue.PRICE) and draft.row.unknown_words > _MOST_UNKNOWN_WORDS
    return Verdict.DOUBTFUL if lacks_count or is_discussed else Verdict.HAPPENED
