"""What the user has and owes, and on which days a card closes and falls due."""

from decimal import Decimal

from bot.language.candidates import Candidate, call, stated
from bot.language.entries.extras import instalment_count
from bot.language.entries.grouping import only_draft
from bot.language.finding.money import decimal_string
from bot.language.message import Message
from bot.language.pieces import Account, Amount, Number, Row
from bot.language.rules.facts import amount_beside, day_after, fact, is_asserted, minor, tells_of_a_movement
from bot.language.subjects.names import is_someone, name_from, named_debt, person_near
from bot.language.words.cues import BOOKKEEPING, DETERMINERS, VERBS, Cue

_NO_BALANCE = (*BOOKKEEPING, *VERBS, Cue.PERIODIC, Cue.PLAN, Cue.INSTALMENTS, Cue.TOP_UP, Cue.ATM)
_UNNAMED = {"card": ("Card", "Tarjeta"), "loan": ("Loan", "Préstamo"), "person": ("Other People", "Otras Personas")}
_MONTHS = 12


def state_balance(message: Message) -> Candidate | None:
    row, accounts = message.row, message.accounts
    if not message.amounts or row.has(*_NO_BALANCE) or row.names_a_thing:
        return None
    is_stated = _says_what_is_held(message)
    if not (is_stated or _is_account_and_figure(message)) or not is_asserted(message):
        return None
    names_a_balance = bool(accounts) or row.has(Cue.BALANCE)  # a bare "tengo 5000" may be anywhere
    if any(_is_surely_a_card(message, each) for each in accounts) or (row.nouns and not names_a_balance):
        return None
    amount = message.amounts[-1] if len(accounts) < 2 else message.amounts[0]
    account = accounts[0].arguments() if accounts else {}
    if account.get("account_kind") == "card":  # Nu and Capital One are banks too
        account["account_kind"] = "bank"
    stored = call("set_account_balance", balance_minor=minor(message, amount), **account)
    return fact(message, stored, using=[amount], is_guess=not (is_stated and names_a_balance))


def state_debt(message: Message) -> Candidate | None:
    if not (message.amounts and _states_a_debt(message) and is_asserted(message)):
        return None
    row = message.row
    due_day, due_piece = day_after(message, Cue.DUE, Cue.PERIODIC)
    minimum = amount_beside(message, Cue.MINIMUM) or _monthly_payment(message)
    balance = next((amount for amount in message.amounts if amount not in (minimum, due_piece)), None)
    if balance is None:
        return None
    name, kind = _creditor(message)
    name, rate = name or _usual_name(message, kind), _interest_rate(row)
    debt = stated(
        name=name,
        kind=kind,
        balance_minor=minor(message, balance),
        minimum_payment_minor=minor(message, minimum) if minimum else None,
        due_day_of_month=due_day,
        interest_rate=decimal_string(rate) if rate is not None else None,
    )
    stored = call("add_or_update_debt", debt=debt)
    closing_day, closing_piece = day_after(message, Cue.CLOSES)
    dates = [call("update_account", account=name, account_kind="card", closing_day=closing_day)] if closing_day else []
    return fact(message, stored, *dates, using=[balance, minimum, due_piece, closing_piece])


def state_card_dates(message: Message) -> Candidate | None:
    row = message.row
    if not row.has(Cue.CLOSES, Cue.DUE) or not is_asserted(message):
        return None
    closing_day, closing_piece = day_after(message, Cue.CLOSES)
    due_day, due_piece = day_after(message, Cue.DUE, Cue.PAY)
    account = next(iter(message.accounts), None)
    is_card = account is not None and account.kind in ("card", None)
    if not (closing_day or due_day) or not (is_card or (closing_day and due_day)):
        return None
    if any(amount not in (closing_piece, due_piece) for amount in message.amounts):
        return None
    name = account.name if account else name_from(message, row.nouns[:1])
    stored = call("update_account", account=name, account_kind="card", closing_day=closing_day, due_day=due_day)
    return fact(message, stored, using=message.amounts)


def _says_what_is_held(message: Message) -> bool:
    row, previous = message.row, message.context.previous
    if row.has(Cue.TAKE):  # "got 300 in the bank"
        return bool((draft := only_draft(message)) and draft.is_held)
    continues = previous is not None and previous.name == "set_account_balance" and not row.nouns  # "y 200 en efectivo"
    return row.has(Cue.HAVE, Cue.BALANCE) or (bool(message.accounts) and (continues or row.has(Cue.REMAINING, Cue.IS)))


def _is_account_and_figure(message: Message) -> bool:
    """As in "Santander 480 lucas". Cash and cards are more often how something was paid."""
    if len(message.accounts) != 1 or message.row.nouns or message.row.has(Cue.TAKE, Cue.ADD):
        return False
    return message.accounts[0].link in (Cue.TO, None) and message.accounts[0].kind not in ("card", "cash")


def _states_a_debt(message: Message) -> bool:
    row = message.row
    says_so = row.has(Cue.OWE, Cue.HAVE, Cue.BALANCE, Cue.IS)
    is_a_payment = tells_of_a_movement(row) or (row.has(Cue.PAY) and not (says_so or row.has(Cue.PERIODIC)))
    is_a_plan = (row.has(Cue.PLAN) and not row.has(Cue.DUE)) or row.has(Cue.BUDGET, Cue.SAVING_UP)
    if is_a_payment or is_a_plan or row.has(Cue.OWED) or (row.has(Cue.REMAINING) and instalment_count(row)):
        return False
    loans = [noun for noun in row.nouns if noun.meaning.thing == "debt"]
    if not loans:
        return row.has(Cue.OWE, Cue.DEBT) or _is_card_balance(message) or _continues_debts(message)
    # "Student loan 300" and "car payment is 300" are payments. "Student loan is 9,000" is the debt.
    is_the_whole = row.has(Cue.IS) and loans[0].text.endswith(" loan") and not row.has(Cue.PERIODIC)
    return is_the_whole or row.has(Cue.OWE, Cue.DEBT, Cue.HAVE, Cue.BALANCE, Cue.REMAINING)


def _continues_debts(message: Message) -> bool:
    """Just after one debt, "y 300 lucas al banco" is another, and no spending."""
    row, previous = message.row, message.context.previous
    follows_a_debt = previous is not None and previous.name == "add_or_update_debt"
    return (
        follows_a_debt and row.at(0).has(Cue.AND) and not (row.names_a_thing or row.has(*VERBS, Cue.HAVE, Cue.BALANCE))
    )


def _is_card_balance(message: Message) -> bool:
    """On a card, a balance is what is owed."""
    is_stated = message.row.has(Cue.HAVE, Cue.BALANCE) and not message.row.has(Cue.REMAINING)  # what is left is credit
    return is_stated and any(_is_surely_a_card(message, account) for account in message.accounts[:1])


def _is_surely_a_card(message: Message, account: Account) -> bool:
    return account.kind == "card" and (account.is_kind_sure or account.link is Cue.ON or message.row.has(Cue.BALANCE))


def _creditor(message: Message) -> tuple[str | None, str]:
    """The name and the kind of a debt. A card or a loan may go without a name."""
    row = message.row
    if account := max(message.accounts, key=lambda each: each.name is not None, default=None):
        is_loan = account.kind != "card" and (row.has(Cue.DEBT) or account.kind == "bank" or _is_owed_to(message))
        return account.name, "loan" if is_loan else "card"
    if known := named_debt(message):
        return known.name, known.kind
    owe_at = row.find(Cue.OWE)
    if owe_at is not None and _is_to_someone(row, owe_at):
        return person_near(message, row, owe_at), "person"
    first_clause = next((clause for clause in message.clauses if clause.nouns), row)
    return name_from(message, first_clause), "loan"


def _usual_name(message: Message, kind: str) -> str:
    """As "la tarjeta" is the book's first card. With none, the name that the book would give it."""
    known = (account.name for account in message.names.accounts if account.kind == kind)
    english, spanish = _UNNAMED[kind]
    return next(known, spanish if message.context.locale.startswith("es") else english)


def _is_owed_to(message: Message) -> bool:
    """ "Al Santander" is owed a loan, whereas "en la Santander" is its card."""
    return message.written(message.accounts[0]).lower().startswith(("al ", "a ", "to "))


def _is_to_someone(row: Row, owe_at: int) -> bool:
    recipients = (row.after(at, *DETERMINERS) for at, piece in enumerate(row) if piece.text in ("a", "al", "to"))
    return any(is_someone(piece) for piece in (row.after(owe_at, *DETERMINERS, Cue.AND), *recipients))


def _monthly_payment(message: Message) -> Amount | None:
    row = message.row
    amounts = (piece for index, piece in enumerate(row) if row.at(index + 1).meaning.frequency == "monthly")
    return next((amount for amount in amounts if isinstance(amount, Amount)), None)


def _interest_rate(row: Row) -> Decimal | None:
    """In percent a year."""
    for index, piece in enumerate(row):
        if isinstance(piece, Number) and row.at(index + 1).has(Cue.INTEREST):
            is_monthly = any(word.meaning.frequency == "monthly" for word in row[index + 2 : index + 5])
            return piece.value * (_MONTHS if is_monthly else 1)
    return None
