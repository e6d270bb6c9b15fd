"""Money that went between the user's own accounts, or paid a card or a debt."""

from bot.language.cues import DETERMINERS, Cue
from bot.language.drafts import EXPENSE, INCOME, TRANSFER, Draft
from bot.language.grouping import only_draft
from bot.language.message import Message
from bot.language.names import is_someone, name_from, named, named_debt, other_payer, person_near
from bot.language.pieces import Account, Row
from bot.language.rules.candidate import Candidate, call
from bot.language.rules.statements import movement

_STATES_A_FACT = (Cue.OWE, Cue.BUDGET, Cue.GOAL, Cue.CLOSES, Cue.PERIODIC, Cue.LENT, Cue.BORROWED, Cue.UNSUPPORTED)
_SAVINGS = ("Savings", "Ahorro")
_REPAYS = (Cue.REPAY, Cue.OWE, Cue.BACK, Cue.BORROWED)
_MOST_UNKNOWN_WORDS = 3


def withdraw(message: Message) -> Candidate | None:
    row = message.row
    if not row.has(Cue.WITHDRAW, Cue.ATM) or row.has(*_STATES_A_FACT, Cue.DEBT, Cue.PAY, Cue.INCOME):
        return None
    if not (draft := only_draft(message)) or _has_target(message):
        return None
    sources = [account for account in message.accounts if account.kind != "cash"]
    names_cash = row.has(Cue.ATM) or len(sources) < len(message.accounts)
    is_deposit = row.has(Cue.MOVE) and not row.has(Cue.WITHDRAW)
    is_purchase = row.names_a_thing if not row.has(Cue.WITHDRAW) else bool(row.nouns) and not (names_cash or sources)
    if is_deposit or is_purchase or (row.has(Cue.SPEND) and not row.has(Cue.WITHDRAW)):
        return None
    source = sources[0].arguments() if sources else {}
    is_from_savings = not names_cash and source.get("account") in _SAVINGS
    target = "bank" if is_from_savings else "cash"
    return movement(draft, call("register_transaction", type=TRANSFER, **source, to_account_kind=target))


def transfer(message: Message) -> Candidate | None:
    row, accounts = message.row, message.accounts
    has_verb = row.has(Cue.MOVE, Cue.WITHDRAW, Cue.SAVED, Cue.ADD)
    if not (has_verb or len(accounts) == 2) or row.has(*_STATES_A_FACT, Cue.PAY, Cue.REPAY, Cue.HAVE, Cue.MERGE):
        return None
    target = next((account for account in reversed(accounts) if _is_target(account)), None)
    if target is None or _is_card(target) or not (draft := only_draft(message)) or draft.type == INCOME:
        return None
    if _is_for_something(row, target) or not (has_verb or (draft.amount and not row.names_a_thing)):
        return None
    if row.has(Cue.SAVED, Cue.ADD) and named(message, message.names.goals, row.nouns):
        return None
    source = next((account.arguments() for account in accounts if account is not target), {})
    if not source and not target.name and target.kind == "bank":  # a deposit
        source = {"account_kind": "cash"}
    ends = source | target.arguments("to_")
    is_rambling = row.unknown_words > _MOST_UNKNOWN_WORDS
    return movement(draft, call("register_transaction", type=TRANSFER, **ends), is_guess=is_rambling)


def pay_debt(message: Message) -> Candidate | None:
    row = message.row
    has_verb = row.has(Cue.PAY, Cue.REPAY, Cue.MOVE) or (row.has(Cue.ADD) and bool(message.accounts) and not row.nouns)
    if not (has_verb or row.has(Cue.DEBT) or any(noun.meaning.thing == "debt" for noun in row.nouns)):
        return None
    if row.has(Cue.BUDGET, Cue.GOAL, Cue.CLOSES, Cue.LENT, Cue.OWED, Cue.GIVE_BACK, Cue.RULE):
        return None
    if row.at(row.find(Cue.BORROWED, Cue.PAY, Cue.REPAY) or 0).has(Cue.BORROWED):
        return None
    if (row.has(Cue.PERIODIC, Cue.MINIMUM, Cue.OWE) and not _is_done(row)) or not (draft := only_draft(message)):
        return None
    states_a_debt = not has_verb and (row.has(Cue.HAVE, Cue.BALANCE) or draft.listed_category != "debt")
    if draft.type != EXPENSE or states_a_debt or other_payer(row) or (creditor := _creditor(draft)) is None:
        return None
    sources = (each for each in message.accounts if each.is_source and not _is_card(each) and each.link is not Cue.ON)
    source = next((account.arguments() for account in sources), {})
    return movement(draft, call("pay_debt", **creditor, **source))


def _creditor(draft: Draft) -> dict[str, str] | None:
    """The `name` and the `kind` of what was paid, unless that is no debt."""
    message, row = draft.message, draft.row
    bought = [noun for noun in row.nouns if noun.meaning.thing not in (None, "debt")]
    if account := _account_paid(message, bought_from=bought[0].start if bought else None):
        kind = "loan" if row.has(Cue.DEBT) and account.kind != "card" else account.kind
        return _named(account.name, kind if kind in ("card", "loan") else None)
    is_about_a_debt = row.has(Cue.DEBT, *_REPAYS) or draft.listed_category == "debt"
    # "Pagué la cena con Ana" pays nothing to Ana, nor "pagué el seguro del auto" to the car's loan.
    words = Row(piece for index, piece in enumerate(row) if not row.before(index, *DETERMINERS).has(Cue.WITH))
    if is_about_a_debt and (debt := named_debt(message)):
        return _named(debt.name, None)
    if row.nouns and (len(bought) < 2 or not row.has(Cue.PAY)) and (debt := named_debt(message, words.nouns)):
        is_what_was_bought = not bought or named(message, [debt.name], bought)
        if is_what_was_bought and debt.kind != "card":
            return _named(debt.name, None)
    if not is_about_a_debt or draft.listed_category not in (None, "debt"):
        return None
    verb_at = row.find(Cue.REPAY, Cue.PAY, Cue.MOVE) or 0
    if row.has(*_REPAYS) and not row.has(Cue.DEBT) and any(map(is_someone, row)):
        return _named(person_near(message, row, verb_at), "person")
    loans = [each.name for each in message.names.accounts if each.kind == "loan"]
    if len(loans) == 1 and any(noun.text.endswith(("credito", "loan")) for noun in row.nouns):  # "la cuota del crédito"
        return _named(loans[0], None)
    if draft.listed_category == "debt" or name_from(message, row.nouns):
        return None if not row.has(Cue.DEBT) or draft.listed_category else _named(name_from(message, row.nouns), "loan")
    return {}  # the tool knows which, if only one is owed


def _account_paid(message: Message, bought_from: int | None) -> Account | None:
    """The card, or the bank, that the money went to: "pagué la visa", and not "pagué el pan con la visa"."""
    row = message.row
    for account in message.accounts:
        if account.link in (Cue.WITH, Cue.FROM) or (bought_from is not None and bought_from < account.start):
            continue
        if row.has(Cue.PAY, Cue.REPAY):
            is_creditor = account.kind == "card" or (account.name is not None and account.kind is None)
            if is_creditor and not (account.link is Cue.ON and row.nouns):
                return account
        elif _is_card(account) and _is_target(account):
            return account
    return None


def _named(name: str | None, kind: str | None) -> dict[str, str]:
    return {key: value for key, value in {"name": name, "kind": kind}.items() if value}


def _is_done(row: Row) -> bool:
    return any(piece.has(Cue.PAY, Cue.REPAY, Cue.MOVE) and not piece.has(Cue.BUYING) for piece in row)


def _is_target(account: Account) -> bool:
    return account.link is Cue.TO


def _has_target(message: Message) -> bool:
    """As in "saqué 50 del ahorro a la cuenta". In "saqué 50 en Banorte" the bank is where it came from."""
    return len(message.accounts) > 1 and any(_is_target(each) and each.kind != "cash" for each in message.accounts[1:])


def _is_card(account: Account) -> bool:
    return account.kind == "card"


def _is_for_something(row: Row, target: Account) -> bool:
    """As in "a la cuenta de mi mamá" and "le deposité al plomero en Banorte", where the account is someone else's."""
    index = row.position(target)
    owner = row.after(index + 1, *DETERMINERS) if row.at(index + 1).has(Cue.OF) else row.at(index - 1)
    recipients = (row.after(at, *DETERMINERS) for at, piece in enumerate(row) if piece.text in ("a", "al", "to"))
    return (
        is_someone(owner) or (row.has(Cue.SPEND) and not row.has(Cue.ADD)) or any(piece.is_noun for piece in recipients)
    )
