"""Money that went between the user's own accounts."""

from bot.language.candidates import Candidate, call
from bot.language.entries.drafts import INCOME, TRANSFER
from bot.language.entries.grouping import only_draft
from bot.language.message import Message
from bot.language.pieces import Account, Row
from bot.language.rules.facts import movement
from bot.language.subjects.names import is_someone, named
from bot.language.words.cues import DETERMINERS, Cue

_STATES_A_FACT = (Cue.OWE, Cue.BUDGET, Cue.GOAL, Cue.CLOSES, Cue.PERIODIC, Cue.LENT, Cue.BORROWED, Cue.UNSUPPORTED)
_SAVINGS = ("Savings", "Ahorro")  # as the vocabulary names them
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
    names_both_ends = len(accounts) == 2 and len(message.amounts) <= 1 and not row.has(Cue.BALANCE)
    if not (has_verb or names_both_ends) or row.has(*_STATES_A_FACT, Cue.PAY, Cue.REPAY, Cue.HAVE, Cue.MERGE):
        return None
    target = next((account for account in reversed(accounts) if _is_target(account)), None)
    if target is None or target.kind == "card" or not (draft := only_draft(message)) or draft.type == INCOME:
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


def _is_target(account: Account) -> bool:
    return account.link is Cue.TO


def _has_target(message: Message) -> bool:
    """As in "saqué 50 del ahorro a la cuenta". In "saqué 50 en Banorte" the bank is where it came from."""
    return len(message.accounts) > 1 and any(_is_target(each) and each.kind != "cash" for each in message.accounts[1:])


def _is_for_something(row: Row, target: Account) -> bool:
    """As in "a la cuenta de mi mamá" and "le deposité al plomero en Banorte", where the account is someone else's."""
    index = row.position(target)
    owner = row.after(index + 1, *DETERMINERS) if row.at(index + 1).has(Cue.OF) else row.at(index - 1)
    recipients = (row.after(at, *DETERMINERS) for at, piece in enumerate(row) if piece.text in ("a", "al", "to"))
    is_spent = row.has(Cue.SPEND) and not row.has(Cue.ADD)
    return is_spent or is_someone(owner) or any(piece.is_noun for piece in recipients)
