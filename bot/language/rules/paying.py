"""A payment to a card, a loan or a person who is owed. The tool decides whether it is spending."""

from bot.language.candidates import Candidate, call, stated
from bot.language.entries.drafts import EXPENSE, Draft
from bot.language.entries.grouping import only_draft
from bot.language.message import Message
from bot.language.pieces import Account, Piece, Row
from bot.language.rules.facts import movement, tells_of_a_movement
from bot.language.subjects.names import is_someone, name_from, named, named_debt, other_payer, person_near
from bot.language.words.cues import DETERMINERS, Cue

Creditor = dict[str, str]  # the tool's `name` and `kind`, as far as they are known

_PAYS = (Cue.PAY, Cue.REPAY, Cue.MOVE)
_REPAYS = (Cue.REPAY, Cue.OWE, Cue.BACK, Cue.BORROWED)
_NO_PAYMENT = (Cue.BUDGET, Cue.GOAL, Cue.CLOSES, Cue.LENT, Cue.OWED, Cue.GIVE_BACK, Cue.RULE)


def pay_debt(message: Message) -> Candidate | None:
    if not _could_be_a_payment(message) or not (draft := only_draft(message)) or draft.type != EXPENSE:
        return None
    creditor = _account_paid(message) or _declared_debt(draft) or _undeclared_debt(draft)
    if creditor is None:
        return None
    sources = (each for each in message.accounts if each.link in (Cue.WITH, Cue.FROM) and each.kind != "card")
    source = next((account.arguments() for account in sources), {})
    return movement(draft, call("pay_debt", **creditor, **source))


def _could_be_a_payment(message: Message) -> bool:
    row = message.row
    is_borrowed = row.at(row.find(Cue.BORROWED, Cue.PAY, Cue.REPAY) or 0).has(Cue.BORROWED)
    states_terms = row.has(Cue.PERIODIC, Cue.MINIMUM, Cue.OWE) and not tells_of_a_movement(row)
    if row.has(*_NO_PAYMENT) or is_borrowed or states_terms or other_payer(row):
        return False
    has_verb = row.has(*_PAYS) or (row.has(Cue.ADD) and bool(message.accounts) and not row.nouns)
    names_a_loan = any(noun.meaning.thing == "debt" for noun in row.nouns)  # "car payment 350"
    return has_verb or (names_a_loan and not row.has(Cue.HAVE, Cue.BALANCE, Cue.IS))


def _account_paid(message: Message) -> Creditor | None:
    """The card, or the bank, that the money went to: "pagué la visa", and not "pagué el pan con la visa"."""
    row, bought = message.row, _bought(message.row)
    before_any_purchase = (each for each in message.accounts if not bought or each.start < bought[0].start)
    account = next((each for each in before_any_purchase if _is_paid(each, row)), None)
    if account is None:
        return None
    kind = "card" if account.kind == "card" else "loan" if row.has(Cue.DEBT) else None
    return stated(name=account.name, kind=kind)


def _is_paid(account: Account, row: Row) -> bool:
    if not row.has(Cue.PAY, Cue.REPAY):
        return account.kind == "card" and account.link is Cue.TO
    is_paid_with = account.link in (Cue.WITH, Cue.FROM) or (account.link is Cue.ON and bool(row.nouns))
    return not is_paid_with and (account.kind == "card" or (account.name is not None and account.kind is None))


def _declared_debt(draft: Draft) -> Creditor | None:
    message, row = draft.message, draft.row
    if _is_about_a_debt(draft) and (debt := named_debt(message)):
        return {"name": debt.name}
    # "Pagué la cena con Ana" pays nothing to Ana, nor "pagué el seguro del auto" to the car's loan.
    nouns = [noun for noun in row.nouns if not row.before(row.position(noun), *DETERMINERS).has(Cue.WITH)]
    bought = _bought(row)
    if not nouns or (len(bought) > 1 and row.has(Cue.PAY)) or not (debt := named_debt(message, nouns)):
        return None
    is_what_was_paid = not bought or named(message, [debt.name], bought)
    return {"name": debt.name} if is_what_was_paid and debt.kind != "card" else None


def _undeclared_debt(draft: Draft) -> Creditor | None:
    """None for an instalment of a loan that the vocabulary knows and the book does not, which is plain spending."""
    message, row = draft.message, draft.row
    if not _is_about_a_debt(draft) or draft.listed_category not in (None, "debt"):
        return None
    if row.has(*_REPAYS) and not row.has(Cue.DEBT) and any(map(is_someone, row)):
        return stated(name=person_near(message, row, row.find(*_PAYS) or 0), kind="person")
    if draft.listed_category:
        loans = [each.name for each in message.names.accounts if each.kind == "loan"]
        is_any_loan = any(noun.text.endswith(("del credito", "loan payment")) for noun in row.nouns)
        return {"name": loans[0]} if is_any_loan and len(loans) == 1 else None
    if name := name_from(message, row.nouns):
        return {"name": name, "kind": "loan"} if row.has(Cue.DEBT) else None
    return {}  # the tool knows which, if only one is owed


def _is_about_a_debt(draft: Draft) -> bool:
    return draft.row.has(Cue.DEBT, *_REPAYS) or draft.listed_category == "debt"


def _bought(row: Row) -> list[Piece]:
    return [noun for noun in row.nouns if noun.meaning.thing not in (None, "debt")]
