"""Set a savings goal, or add to one."""

from bot.language.candidates import Candidate, Fit, call
from bot.language.finding.money import decimal_string
from bot.language.message import Message
from bot.language.pieces import Piece, Row
from bot.language.rules.facts import fact, is_asserted, minor, scaled, tells_of_spending
from bot.language.subjects.names import name_from, named
from bot.language.subjects.periods import deadline, is_year
from bot.language.words.cues import DETERMINERS, VERBS, Cue

_ABOUT_GOALS = ("set_goal", "add_to_goal", "ask_goal_status")
_UNNAMED = {"es": "Ahorro", "en": "Savings"}


def set_goal(message: Message) -> Candidate | None:
    row, today = message.row, message.context.today
    if not (message.amounts and row.has(Cue.GOAL, Cue.SAVING_UP)) or not is_asserted(message):
        return None
    if tells_of_spending(row) or _adds(message) or row.has(Cue.BUDGET, Cue.WITHDRAW, Cue.ERRAND, Cue.REMAINING):
        return None
    figures = [amount for amount in message.amounts if not is_year(amount, today)] or message.amounts
    years = set(message.amounts) - set(figures)
    target = max(figures, key=lambda amount: amount.value)
    name, day = _name(message), deadline(row, today)
    goal = call("set_goal", name=name, target_minor=minor(message, target), target_date=day and day.isoformat())
    so_far = [amount for amount in figures if amount is not target and row.has(Cue.HAVE, Cue.SAVED, Cue.TOTALS)][:1]
    additions = [call("add_to_goal", amount_minor=minor(message, amount), name=name) for amount in so_far]
    return fact(message, goal, *additions, using={target, *so_far, *years}, is_guess=row.has(Cue.PERIODIC))


def add_to_goal(message: Message) -> Candidate | None:
    row = message.row
    if not (message.amounts and _adds(message)):
        return None
    if row.has(Cue.PLAN, Cue.BUDGET, Cue.PERIODIC) or not is_asserted(message):
        return None
    amount, goals, things = message.amounts[0], message.names.goals, _things(row)
    name = named(message, goals) or (None if things else _last_named(message))
    is_for_something_else = bool(message.accounts) or any(thing.meaning.category for thing in things)
    if name or row.has(Cue.GOAL) or (goals and not is_for_something_else):
        addition = call("add_to_goal", amount_minor=minor(message, amount), name=name)
        return fact(message, addition, using=[amount], is_guess=not name and bool(things))
    if is_for_something_else or not row.has(Cue.SAVED):  # "saved 20 on shoes" is a discount
        return None
    # There is no goal to add to, and the book has a category for savings.
    value = decimal_string(scaled(message, amount).value)
    saving = call("register_transaction", amount=value, category="savings", description=name_from(message, row))
    return Candidate((saving,), Fit.PARTIAL, needs_yes=True, doubtful=("category",))


def _name(message: Message) -> str:
    """The words after "meta" or "ahorrar" name a goal best, and else any others. A change keeps the old name."""
    row = message.row
    cue = row[row.find(Cue.GOAL, Cue.SAVING_UP) or 0]
    later = (Row(piece for piece in clause if piece.start >= cue.start) for clause in message.clauses)
    new_name = next(filter(None, (name_from(message, words) for words in (*later, *message.clauses))), None)
    if row.has(Cue.CHANGE, Cue.ACTUALLY) and not row.has(Cue.CREATE):
        goals = message.names.goals
        if old_name := named(message, goals) or (goals[0] if len(goals) == 1 and not new_name else None):
            return old_name
    return new_name or _UNNAMED.get(message.context.locale[:2], _UNNAMED["en"])


def _adds(message: Message) -> bool:
    """Whether money goes to a goal, unlike in "agrega una meta de 500"."""
    row = message.row
    if row.has(Cue.SAVING_UP) or any(piece.has(Cue.CREATE) and not piece.has(Cue.ADD) for piece in row):
        return False
    verb_at, goal_at = row.find(Cue.SAVED, Cue.ADD, Cue.MOVE, Cue.REPAY), row.find(Cue.GOAL)
    if verb_at is None:
        return _adds_with_no_verb(message)
    if goal_at is not None:
        is_the_object = row.before(goal_at, Cue.ARTICLE) is row[verb_at]
        tells_progress = goal_at < verb_at and len(message.amounts) > 1  # "meta de 900, ya junté 200"
        return not ((is_the_object or tells_progress) and goal_at < row.position(message.amounts[0]))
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
    amount_at, goal_at = row.position(message.amounts[0]), row.find(Cue.GOAL)
    if goal_at is not None:
        leads = (row.at(goal_at - 1), row.before(goal_at, *DETERMINERS, Cue.REFERENCE, Cue.CHATTER))
        return amount_at < goal_at and any(lead.has(Cue.TO, Cue.PREPOSITION) for lead in leads)
    is_more = row.has(Cue.ANOTHER) or row.at(amount_at + 1).has(Cue.AND)  # "20 más"
    is_for_it = bool(_things(row)) and row.at(amount_at + 1).has(Cue.PREPOSITION, Cue.TO)
    if not (_follows_a_goal(message) and (is_more or is_for_it)):
        return False
    return all(named(message, message.names.goals, [noun]) for noun in _things(row))


def _follows_a_goal(message: Message) -> bool:
    previous = message.context.previous
    return previous is not None and previous.name in _ABOUT_GOALS


def _last_named(message: Message) -> str | None:
    previous = message.context.previous
    return previous.arguments.get("name") if previous and _follows_a_goal(message) else None


def _things(row: Row) -> list[Piece]:
    """The nouns, but for the "otros" of "otros 500", which is also a category."""
    return [noun for noun in row.nouns if not noun.has(Cue.ANOTHER)]
