"""Budgets and goals."""

from bot.language.cues import DETERMINERS, MONEY_VERBS, VERBS, Cue
from bot.language.filters import read_category
from bot.language.message import Message
from bot.language.money import decimal_string
from bot.language.names import name_from, named
from bot.language.periods import as_month, deadline, is_year, read_periods
from bot.language.pieces import Amount, Piece, Row
from bot.language.rules.candidate import Candidate, Fit, call
from bot.language.rules.statements import fact, is_asserted, minor, scaled

_BY_FREQUENCY = {"daily": "daily", "weekly": "weekly", "monthly": "monthly", "semimonthly": "pay_cycle"}
_BY_PERIOD = {"today": "daily", "week": "weekly", "month": "monthly", "pay_cycle": "pay_cycle", "quincena": "pay_cycle"}
_BY_LENGTH = {1: "daily", 7: "weekly", 30: "monthly"}


def set_budget(message: Message) -> Candidate | None:
    row = message.row
    if (
        not message.amounts
        or not (row.has(Cue.BUDGET) or _is_kept_under(message))
        or not is_asserted(message)
        or _has_spent(row)
    ):
        return None
    if any(account.kind == "card" for account in message.accounts) or row.has(Cue.REMAINING, Cue.HEDGE, Cue.ERRAND):
        return None
    is_raised = len(message.amounts) == 2 and row.before(row.position(message.amounts[1])).has(Cue.AT, Cue.TO)
    amount = message.amounts[-1 if is_raised else 0]  # "de 300 a 350"
    if row.has(Cue.VARIABLE):
        today = message.context.today
        month = next(filter(None, (as_month(each, today) for each in read_periods(row, today))), f"{today:%Y-%m}")
        cap = call("set_budget_cap", variable_cap_minor=minor(message, amount), effective_month=month)
        return fact(message, cap, using=[amount])
    stored = call(
        "set_budget",
        amount_minor=minor(message, amount),
        period=budget_period(row),
        category=budget_category(message),
        rollover=row.has(Cue.ROLLOVER) or None,
    )
    is_by_quincena = any(
        "semimonthly" in (word.meaning.frequency,) or word.meaning.period == "quincena" for word in row
    )
    cycle = [call("set_preferences", quincenas=True)] if is_by_quincena else []
    return fact(message, *cycle, stored, using=message.amounts if is_raised else [amount])


def set_goal(message: Message) -> Candidate | None:
    row, today = message.row, message.context.today
    if not row.has(Cue.GOAL, Cue.SAVING_UP) or not message.amounts or not is_asserted(message) or _has_spent(row):
        return None
    if _adds(message) or row.has(Cue.BUDGET, Cue.WITHDRAW, Cue.ERRAND, Cue.REMAINING):
        return None
    figures = [amount for amount in message.amounts if len(message.amounts) == 1 or not is_year(amount, today)]
    target = max(figures or message.amounts, key=lambda amount: amount.value)
    is_changed = row.has(Cue.CHANGE, Cue.ACTUALLY) and not row.has(Cue.CREATE)
    from_the_cue = [
        clause for clause in message.clauses if clause[-1].end > row[row.find(Cue.GOAL, Cue.SAVING_UP) or 0].start
    ]
    about = next((clause for clause in (*from_the_cue, *message.clauses) if name_from(message, clause)), row)
    cue_at = about.find(Cue.GOAL, Cue.SAVING_UP) or 0
    new_name = name_from(message, about[cue_at:]) or name_from(message, about)
    goals = message.names.goals
    old_name = named(message, goals) or (goals[0] if len(goals) == 1 and not new_name else None)
    name = (is_changed and old_name) or new_name or _topic(message)
    day = deadline(row, today)
    goal = call("set_goal", name=name, target_minor=minor(message, target), target_date=day and day.isoformat())
    so_far = [amount for amount in figures if amount is not target and row.has(Cue.HAVE, Cue.SAVED, Cue.TOTALS)][:1]
    additions = [call("add_to_goal", amount_minor=minor(message, amount), name=name) for amount in so_far]
    years = [amount for amount in message.amounts if amount not in figures]
    return fact(message, goal, *additions, using=[target, *so_far, *years], is_guess=row.has(Cue.PERIODIC))


def add_to_goal(message: Message) -> Candidate | None:
    row = message.row
    if not message.amounts or not _adds(message):
        return None
    if not is_asserted(message) or row.has(Cue.PLAN, Cue.BUDGET, Cue.PERIODIC):
        return None
    amount, goals = message.amounts[0], message.names.goals
    previous = message.context.previous
    last_named = previous.arguments.get("name") if previous and previous.name.endswith("_goal") else None
    name = named(message, goals) or (None if _things(row) else last_named)
    is_for_something_else = bool(message.accounts) or any(noun.meaning.category for noun in _things(row))
    if name or row.has(Cue.GOAL) or (goals and not is_for_something_else):
        addition = call("add_to_goal", amount_minor=minor(message, amount), name=name)
        return fact(message, addition, using=[amount], is_guess=not name and bool(_things(row)))
    if is_for_something_else or not row.has(Cue.SAVED):  # "saved 20 on shoes" is a discount
        return None
    # With no goal to add to, it may have gone to an account of its own.
    value = decimal_string(scaled(message, amount).value)
    saving = call("register_transaction", amount=value, category="savings", description=name_from(message, row))
    return Candidate((saving,), Fit.PARTIAL, needs_yes=True, doubtful=("category",))


def budget_period(row: Row) -> str | None:
    found = (
        _BY_FREQUENCY.get(meaning.frequency or "")
        or _BY_PERIOD.get(meaning.period or "")
        or _BY_LENGTH.get(meaning.days_long or 0)
        for meaning in (piece.meaning for piece in sorted(row, key=lambda piece: piece.meaning.frequency is None))
    )
    return next(filter(None, found), None)


def budget_category(message: Message) -> str | None:
    """Only a word that is listed will do: a guess at a typo would turn a budget for everything into one for pets."""
    words = Row(noun for noun in message.row.nouns if not noun.meaning.frequency)
    return read_category(message, words) if message.categoriser.exact(words, income=False) else None


def _is_kept_under(message: Message) -> bool:
    """As in "keep groceries under 250"."""
    row = message.row
    return row.has(Cue.KEEP) and row.before(row.position(message.amounts[0]), Cue.CHATTER).has(
        Cue.TO, Cue.UNDER, Cue.AT
    )


def _has_spent(row: Row) -> bool:
    return any(piece.has(*MONEY_VERBS) and not piece.has(Cue.BUYING, Cue.ADD) for piece in row)


def _adds(message: Message) -> bool:
    """Whether money goes to a goal, unlike in "agrega una meta de 500"."""
    row = message.row
    verb_at = row.find(Cue.SAVED, Cue.ADD, Cue.MOVE, Cue.REPAY)
    if row.has(Cue.SAVING_UP) or any(piece.has(Cue.CREATE) and not piece.has(Cue.ADD) for piece in row):
        return False
    if verb_at is None:
        return _adds_with_no_verb(message)
    goal_at, amount_at = row.find(Cue.GOAL), next(at for at, piece in enumerate(row) if isinstance(piece, Amount))
    if goal_at is not None:
        is_its_object = row.before(goal_at, Cue.ARTICLE) is row[verb_at] or (
            goal_at < verb_at and len(message.amounts) > 1
        )
        return not (is_its_object and goal_at < amount_at)
    if row[verb_at].has(Cue.SAVED):
        return True
    if not _things(row):
        return _follows_a_goal(message)
    # A goal called "Moto" must not take "le puse 200 de gasolina a la moto".
    name = named(message, message.names.goals) if row.has(Cue.TO, Cue.PREPOSITION) else None
    return name is not None and all(named(message, [name], [noun]) for noun in _things(row) if noun.meaning.category)


def _adds_with_no_verb(message: Message) -> bool:
    """As in "otras 20 lucas pa la meta", or just "y otras 20" after an addition."""
    row = message.row
    if row.has(*VERBS, Cue.CHANGE, Cue.ACTUALLY, Cue.IS, Cue.WAS):
        return False
    if (goal_at := row.find(Cue.GOAL)) is not None:
        is_led_to = row.before(goal_at, *DETERMINERS, Cue.REFERENCE, Cue.CHATTER).has(Cue.TO, Cue.PREPOSITION)
        return (is_led_to or row.at(goal_at - 1).has(Cue.TO)) and message.amounts[0].start < row[goal_at].start
    is_more = row.has(Cue.ANOTHER) or row.at(row.position(message.amounts[0]) + 1).has(Cue.AND)  # "20 más"
    is_for_it = bool(_things(row)) and row.at(row.position(message.amounts[0]) + 1).has(Cue.PREPOSITION, Cue.TO)
    if not (_follows_a_goal(message) and (is_more or is_for_it)):
        return False
    return all(named(message, message.names.goals, [noun]) for noun in _things(row))


def _follows_a_goal(message: Message) -> bool:
    previous = message.context.previous
    return previous is not None and previous.name in ("add_to_goal", "set_goal", "ask_goal_status")


def _things(row: Row) -> list[Piece]:
    """The nouns, but for the "otros" of "otros 500", which is also a category."""
    return [noun for noun in row.nouns if not noun.has(Cue.ANOTHER)]


def _topic(message: Message) -> str:
    """The name of a goal that was given none."""
    return "Ahorro" if message.context.locale.startswith("es") else "Savings"
