"""What speaks against a draft. Each check looks for one way in which no money may have moved."""

from collections.abc import Callable
from enum import IntEnum

from bot.language.entries.drafts import EXPENSE, INCOME, REFUND, Draft
from bot.language.pieces import EDGE, Account, Day, Row
from bot.language.words.cues import DETERMINERS, PLANS, VERBS, Cue

_NOT_DONE = (*PLANS, Cue.UNSPENT, Cue.ERRAND)
_OWN = frozenset({"mi", "my", "nuestra", "our"})
_BEFORE_A_DENIED_VERB = (Cue.CHATTER, Cue.THE, Cue.SELF, Cue.REFERENCE, Cue.PLAN, Cue.TO, Cue.NOT)


class Verdict(IntEnum):
    """From the mildest to the gravest, which wins."""

    HAPPENED = 0
    DOUBTFUL = 1
    NOT_UNDERSTOOD = 2
    NOTHING_SPENT = 3
    OTHER_BOOKKEEPING = 4


def objection(draft: Draft) -> Verdict:
    """What speaks against any movement of money, be it spending, a transfer or the answer to a question."""
    return max(check(draft) for check in _OBJECTIONS)


def _is_told_as_done(draft: Draft) -> bool:
    return draft.clause.has(*VERBS)


def _question(draft: Draft) -> Verdict:
    if not draft.message.is_question or draft.row.has(Cue.RECORD):
        return Verdict.HAPPENED
    if draft.clause.has(Cue.QUESTION) or draft.message.opening.has(Cue.ASKS_FIRST):
        return Verdict.NOTHING_SPENT
    if not draft.row.has(Cue.QUESTION):
        return Verdict.HAPPENED
    asks_for_totals = any(aside.has(Cue.QUESTION) and aside.has(Cue.TOTALS, Cue.REPORT) for aside in draft.asides)
    is_told = _is_told_as_done(draft) and not draft.clause.has(Cue.BUYING)
    if (asks_for_totals or is_told) and draft.clause.names_a_thing:  # "uber 4500, cuánto llevo?"
        return Verdict.HAPPENED
    return Verdict.DOUBTFUL if _is_told_as_done(draft) else Verdict.NOTHING_SPENT


def _not_done(draft: Draft) -> Verdict:
    """A plan, a wish, a change of mind, or a request for some other kind of help."""
    if draft.day > draft.message.context.today:
        return Verdict.NOTHING_SPENT
    if not draft.row.has(*_NOT_DONE):
        return Verdict.HAPPENED
    verb_at, cue_at = draft.clause.find(*VERBS, Cue.RECORD), draft.clause.find(*_NOT_DONE)
    if cue_at is None and all(_is_a_remark(aside, draft) for aside in draft.asides if aside.has(*_NOT_DONE)):
        return Verdict.HAPPENED
    if verb_at is None or (cue_at is not None and (cue_at < verb_at or draft.clause[verb_at].has(Cue.BUYING))):
        stands_alone = cue_at is None and draft.clause.names_a_thing and not draft.row.has(Cue.UNSPENT)
        return Verdict.DOUBTFUL if stands_alone else Verdict.NOTHING_SPENT
    # "Pagué 20 por las entradas de mañana" happened, whatever is planned around it.
    return Verdict.DOUBTFUL if draft.row.has(Cue.UNSPENT, Cue.ERRAND) else Verdict.HAPPENED


def _is_a_remark(aside: Row, draft: Draft) -> bool:
    """As in "pañales 13.000, esta guagua me va a arruinar": it comes after, and plans no purchase."""
    is_later = aside[0].start > draft.clause[0].start and draft.clause.names_a_thing
    rest = Row(aside[(aside.find(*_NOT_DONE) or 0) + 1 :])
    goes_on = bool(rest.unknown_words) or rest.has(Cue.SORRY)
    return is_later and goes_on and not aside.has(Cue.BUYING, Cue.UNSPENT, Cue.DUE, Cue.HAVE, Cue.AFFORD)


def _tenseless(draft: Draft) -> Verdict:
    """A verb that may look ahead: "pagar la luz 30 lucas", "el viernes pago 450 lucas"."""
    verb_at = draft.clause.find(Cue.BUYING, *VERBS)
    if verb_at is None or not draft.clause[verb_at].has(Cue.BUYING):
        return Verdict.HAPPENED
    is_noun = draft.clause.at(verb_at + 1).has(Cue.OF)  # "pago de luz"
    names_period = any(word.meaning.period for word in draft.clause if not isinstance(word, Day))
    names_other_day = names_period or (draft.message.context.today - draft.day).days > 1
    return Verdict.DOUBTFUL if not draft.has_verb or (names_other_day and not is_noun) else Verdict.HAPPENED


def _negation(draft: Draft) -> Verdict:
    before, after = draft.clause.around(draft.amount) if draft.amount else (draft.clause, Row())
    afterthoughts = [after, *(aside for aside in draft.asides if aside[0].start > draft.clause[0].start)]
    if _denies_verb(before) or (_denies_verb(after) and not before.has(*VERBS)):
        return Verdict.NOTHING_SPENT
    if not _is_told_as_done(draft) and any(map(_denies_verb, draft.asides)):
        may_be_instead = draft.clause.names_a_thing and not any(map(_denies_verb, afterthoughts))
        return Verdict.DOUBTFUL if may_be_instead else Verdict.NOTHING_SPENT
    # A refund has every reason to say what never came.
    is_taken_back = draft.type != REFUND and any(map(_takes_back, afterthoughts))
    is_settled = before.has(*VERBS) and (before.find(Cue.NOT) or 0) < (before.find(*VERBS) or 0)  # by a later verb
    return Verdict.DOUBTFUL if is_taken_back or (before.has(Cue.NOT) and not is_settled) else Verdict.HAPPENED


def _denies_verb(clause: Row) -> bool:
    not_at = clause.find(Cue.NOT)
    denied = EDGE if not_at is None else clause.after(not_at, *_BEFORE_A_DENIED_VERB)
    return denied.has(*VERBS, Cue.TAKE, Cue.BUYING, Cue.RECORD)


def _takes_back(words: Row) -> bool:
    """As in "pero todavía no" and "but i didn't pay". "No tenía ganas de cocinar" denies something else."""
    not_at = words.find(Cue.NOT)
    if not_at is None:
        return False
    denied = words.after(not_at, *_BEFORE_A_DENIED_VERB)
    is_about_the_entry = (
        denied is EDGE or denied.has(Cue.BREAK, Cue.WAS, Cue.IS, Cue.QUESTION) or isinstance(denied, Day)
    )
    return _denies_verb(words) or (words.has(Cue.BUT) and not _has_own_subject(words)) or is_about_the_entry


def _has_own_subject(words: Row) -> bool:
    return bool(Row(words[: words.find(Cue.NOT)]).nouns)


def _someone_else(draft: Draft) -> Verdict:
    subject = draft.verb_subject
    if draft.type != EXPENSE or subject.meaning.category:
        return Verdict.HAPPENED
    sources = (draft.message.written(account).lower().split() for account in draft.row.all(Account))
    if any(not _OWN.isdisjoint(words) for words in sources):  # "compró pañales con mi tarjeta"
        return Verdict.HAPPENED
    # An accent tells "pagó" from "pago", though its absence tells nothing.
    verbs = (draft.message.written(piece) for piece in draft.clause if piece.has(Cue.ANY_SUBJECT))
    if subject.has(Cue.PERSON) or any(verb.endswith("ó") for verb in verbs):
        return Verdict.NOTHING_SPENT
    if subject.is_noun:
        return Verdict.DOUBTFUL
    opener = draft.clause.at(draft.clause.skip(0, *DETERMINERS, Cue.CHATTER, Cue.BREAK, Cue.AND))
    is_about_them = opener.has(Cue.PERSON) and not draft.has_verb and draft.clause.unknown_words > 1
    return Verdict.DOUBTFUL if is_about_them else Verdict.HAPPENED


def _crossed_direction(draft: Draft) -> Verdict:
    """The verb points one way and its object the other: "me regalaron zapatillas de 50 lucas", "pago de sueldo"."""
    is_income = draft.message.categoriser.is_income
    if draft.type == INCOME and (verb_at := draft.clause.find(Cue.INCOME)) is not None:
        given = draft.clause.at(draft.clause.skip(verb_at + 1, *DETERMINERS)).meaning.thing
        is_crossed = given is not None and not is_income(given)
    else:
        names_income = any(is_income(piece.meaning.thing) for piece in draft.clause)
        is_crossed = draft.type == EXPENSE and names_income and not draft.category
    return Verdict.DOUBTFUL if is_crossed else Verdict.HAPPENED


def _guesswork(draft: Draft) -> Verdict:
    is_guess = (draft.cost is not None and draft.cost.is_guess) or draft.has_doubtful_day or draft.row.has(Cue.HEDGE)
    return Verdict.DOUBTFUL if is_guess else Verdict.HAPPENED


_OBJECTIONS: tuple[Callable[[Draft], Verdict], ...] = (
    _question,
    _not_done,
    _tenseless,
    _negation,
    _someone_else,
    _crossed_direction,
    _guesswork,
)
