"""Questions about one of the things that a book keeps: a budget, a goal, a debt, a balance."""

from collections.abc import Callable

from bot.language.candidates import Candidate, Fit, call
from bot.language.message import Message
from bot.language.pieces import Amount, Form, Number, Tag
from bot.language.rules.budgets import budget_category, budget_period
from bot.language.rules.facts import minor, tells_of_a_movement
from bot.language.subjects.filters import read_category
from bot.language.subjects.names import is_someone, name_from, named, named_debt, named_debtor
from bot.language.subjects.periods import as_month, is_year, read_periods, upcoming
from bot.language.types import Call
from bot.language.words.cues import PLANS, VERBS, Cue

_ORDERS = (Cue.DELETE, Cue.UNDO, Cue.CHANGE, Cue.CREATE, Cue.RENAME, Cue.MERGE, Cue.STOP, Cue.CANCEL, Cue.HELP)
_ABOUT_SPENDING = (Cue.SPEND, Cue.LIST, Cue.LARGEST, Cue.EARNINGS, Cue.INCOME, Cue.AS_EXPENSE, Cue.COMPARE, Cue.MOVE)
_MOST_UNKNOWN_WORDS = 2
_MOST_LISTED = 50


def is_enquiry(message: Message) -> bool:
    """Whether a message asks, outright or by just naming what it wants to see: "mis deudas"."""
    row = message.row
    if not all(_is_no_money(message, amount) for amount in message.amounts):
        return False
    if message.is_question:
        return not row.has(Cue.HELP) or row.has(Cue.REPORT, Cue.SUMMARY, Cue.TOTALS)
    tells = row.has(*VERBS, *PLANS, Cue.NOT) and not row.has(Cue.TOTALS, Cue.REPORT, Cue.SUMMARY, Cue.LIST, Cue.LARGEST)
    return not tells and not row.has(*_ORDERS) and message.stray_words <= _MOST_UNKNOWN_WORDS


def ask_about(message: Message) -> Candidate | None:
    if not is_enquiry(message):
        return None
    asked = next(filter(None, (subject(message) for subject in _SUBJECTS)), None)
    return Candidate((asked,), Fit.ASKED_ABOUT) if asked else None


def ask_affordable(message: Message) -> Candidate | None:
    row = message.row
    if row.has(Cue.NOT) and not row.has(Cue.QUESTION):
        return None
    if not message.amounts:  # with no price, what is left is the best answer
        return Candidate((call("ask_budget_status"),), Fit.ASKED) if wonders_if_it_fits(message) else None
    if not (row.has(Cue.AFFORD) or _weighs_a_purchase(message)):
        return None
    today = message.context.today
    amount = max(message.amounts, key=lambda amount: amount.value)
    day = max([today, *(upcoming(day, today) for day in message.days)])
    purchase = {
        "amount_minor": minor(message, amount),
        "date_iso": day.isoformat(),
        "category": read_category(message, row) or "other",
        "description": name_from(message, row) or "",
    }
    fit = Fit.BOOKKEEPING if row.has(Cue.AFFORD) else Fit.ASKED
    return Candidate((call("simulate_purchase", purchase=purchase),), fit)


def plan_payoff(message: Message) -> Candidate | None:
    row = message.row
    is_requested = any(word.meaning.request == "plan_debt_payoff" for word in row)
    if not (is_requested or row.has(Cue.SMALLEST_FIRST)) or tells_of_a_movement(row):
        return None
    if message.amounts and not message.is_question and (row.has(Cue.BUDGET, Cue.GOAL, Cue.OWE) or row.names_a_thing):
        return None
    extra = minor(message, message.amounts[0]) if message.amounts else None
    strategy = "smallest_first" if row.has(Cue.SMALLEST_FIRST) else None
    return Candidate((call("plan_debt_payoff", strategy=strategy, extra_minor=extra),), Fit.ABOUT_AN_ENTRY)


def wonders_if_it_fits(message: Message) -> bool:
    return message.is_question and message.row.has(Cue.AFFORD)


def _weighs_a_purchase(message: Message) -> bool:
    """As in "should I buy a 400 TV?" and "¿hay pa unas alitas de 260?"."""
    row = message.row
    if not message.is_question or tells_of_a_movement(row):
        return False
    if row.has(Cue.ERRAND, Cue.RECORD, Cue.PERIODIC, Cue.DEBT, Cue.COMPARE):
        return False
    things = (index for index, piece in enumerate(row) if piece.meaning.category and row.at(index - 1).has(Cue.ARTICLE))
    is_for_a_thing = any(row.at(index - 2).has(Cue.PREPOSITION) for index in things) and not row.has(Cue.PRICE)
    return row.has(Cue.BUYING, Cue.BUDGET) or is_for_a_thing


def asks_for_a_list(message: Message) -> bool:
    row = message.row
    counts = (index for index, piece in enumerate(row) if isinstance(piece, Number | Amount))
    opening_at = row.skip(0, Cue.QUESTION)
    asks_which = row.at(opening_at).has(Cue.WHAT) and row.at(opening_at + 1).text in ("compre", "pague")
    counts_entries = any(row.at(index + 1).has(Cue.AS_EXPENSE) for index in counts)
    return row.has(Cue.LIST, Cue.LARGEST) or asks_which or counts_entries


def _is_no_money(message: Message, amount: Amount) -> bool:
    """As in "en 2025", "my last 5 purchases" and "did I spend more than 100?"."""
    is_count = amount.form <= Form.PLAIN and amount.value <= _MOST_LISTED and asks_for_a_list(message)
    is_a_yardstick = message.row.before(message.row.position(amount)).has(Cue.COMPARE, Cue.HEDGE)
    return is_count or (message.is_question and (is_a_yardstick or is_year(amount, message.context.today)))


def _request(message: Message) -> Call | None:
    tools = (word.meaning.request for word in message.row)
    return next((call(tool) for tool in tools if tool and tool.startswith("get_")), None)


def _payday(message: Message) -> Call | None:
    row = message.row
    waits_for_pay = row.has(Cue.REMAINING) and any(noun.meaning.thing == "salary" for noun in row.nouns)
    counts_days = any(word.text.endswith(("dias", "days")) for word in row)
    is_asked = row.has(Cue.PAYDAY) and not row.has(Cue.BUDGET, Cue.TOTALS, Cue.SPEND, Cue.HAVE)
    return call("get_book") if message.is_question and (is_asked or (waits_for_pay and counts_days)) else None


def _people(message: Message) -> Call | None:
    row = message.row
    has_cue = row.has(Cue.OWED, Cue.LENT)
    if not has_cue and (not message.is_question or row.has(Cue.SPEND, Cue.OWE, Cue.LIST, Cue.BUYING)):
        return None
    person = named_debtor(message, [piece for piece in row if is_someone(piece)])
    return call("get_people", person=person) if has_cue or person else None


def _budget(message: Message) -> Call | None:
    row = message.row
    if not row.has(Cue.BUDGET, Cue.OVERSPENT) or any(account.kind == "card" for account in message.accounts):
        return None
    if row.has(Cue.VARIABLE):
        return call("get_month_summary", month=f"{message.context.today:%Y-%m}")
    return call("ask_budget_status", period=budget_period(row), category=budget_category(message))


def _instalments(message: Message) -> Call | None:
    row, today = message.row, message.context.today
    could_name_one = row.nouns and row.has(Cue.INSTALMENTS, Cue.REMAINING, Cue.OWE)
    plan = named(message, message.names.instalment_plans) if could_name_one else None
    if not (plan or row.has(Cue.INSTALMENTS)):
        return None
    months = (as_month(period, today) for period in read_periods(row, today, looks_ahead=True))
    return call("get_instalments", month=next(filter(None, months), None), description=plan)


def _goal(message: Message) -> Call | None:
    row = message.row
    has_cue = row.has(Cue.GOAL, Cue.SAVED, Cue.SAVING_UP)
    if not has_cue and (row.has(Cue.SPEND, Cue.OWE, Cue.DEBT, Cue.LIST, Cue.AS_EXPENSE) or not message.is_question):
        return None
    name = named(message, message.names.goals)
    return call("ask_goal_status", name=name) if name or (has_cue and not message.accounts) else None


def _card_bill(message: Message) -> Call | None:
    row = message.row
    cards = [account for account in message.accounts if account.kind in ("card", None)]
    is_about_a_bill = row.has(Cue.DUE, Cue.MINIMUM) or _asks_what_to_pay(message)
    if not (row.has(Cue.CLOSES) or (cards and is_about_a_bill)):
        return None
    due = next((upcoming(day, message.context.today) for day in message.days if day.cycle), None)
    return call("get_card_bill", account=cards[0].name if cards else None, due_on=due and due.isoformat())


def _asks_what_to_pay(message: Message) -> bool:
    row = message.row
    is_dated_debt = row.has(Cue.OWE) and bool(message.days)
    return is_dated_debt or any(piece.has(Cue.BUYING) and piece.has(Cue.PAY) for piece in row)


def _debts(message: Message) -> Call | None:
    row = message.row
    has_cue = row.has(Cue.OWE, Cue.DEBT) and not row.has(Cue.SPEND)
    could_name_one = message.is_question and not row.has(*_ABOUT_SPENDING, Cue.TOTALS, Cue.BUYING)
    if not (has_cue or could_name_one or row.has(Cue.REMAINING, Cue.BALANCE)):
        return None
    debt = named_debt(message) if has_cue else named_debt(message, row.nouns)
    if has_cue and not debt and (cards := [each for each in message.accounts if each.kind == "card"]):
        return call("get_balances", **cards[0].arguments())
    return call("get_debts", name=debt and debt.name) if has_cue or debt else None


def _balance(message: Message) -> Call | None:
    row, accounts = message.row, message.accounts
    if row.has(*_ABOUT_SPENDING) or row.all(Tag) or (row.names_a_thing and not row.has(Cue.BALANCE)):
        return None
    names_a_time = bool(read_periods(row, message.context.today))
    if row.has(Cue.BALANCE) and names_a_time and not accounts and not message.days:  # "balance del mes"
        return None
    is_what_is_left = row.has(Cue.REMAINING) and not accounts and not row.has(Cue.BALANCE)
    is_held = row.has(Cue.HAVE) and message.is_question and not message.stray_words > _MOST_UNKNOWN_WORDS
    is_named = bool(accounts) and message.is_question and not (names_a_time and row.has(Cue.TOTALS))
    if is_what_is_left or not (row.has(Cue.BALANCE) or is_held or is_named):
        return None
    return call("get_balances", **(accounts[0].arguments() if len(accounts) == 1 else {}))


def _what_is_left(message: Message) -> Call | None:
    """With no more said, "¿cuánto me queda?" is about whatever the talk was about, or else the budget."""
    row, previous = message.row, message.context.previous
    if not row.has(Cue.REMAINING) or row.has(Cue.COMPARE) or message.stray_words > _MOST_UNKNOWN_WORDS:
        return None
    period, category = budget_period(row), budget_category(message)
    if previous and not (period or category):
        if previous.name in ("set_goal", "add_to_goal", "ask_goal_status"):
            return call("ask_goal_status", name=previous.arguments.get("name"))
        if previous.name in ("add_or_update_debt", "pay_debt", "get_debts"):
            return call("get_debts")
        if previous.name in ("set_account_balance", "get_balances"):
            return call("get_balances")
    return call("ask_budget_status", period=period, category=category)


# From the narrowest subject to the widest: "¿cuánto debo en cuotas?" is about instalments before it is about debts.
_SUBJECTS: tuple[Callable[[Message], Call | None], ...] = (
    _request,
    _payday,
    _people,
    _budget,
    _instalments,
    _card_bill,
    _goal,
    _debts,
    _balance,
    _what_is_left,
)
