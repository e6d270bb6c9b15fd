"""What happens again and again: recurring entries, instalments under way, and payday."""

from typing import Any

from bot.language.candidates import Candidate, Fit, call
from bot.language.durations import MONTH
from bot.language.entries.drafts import EXPENSE, INCOME
from bot.language.entries.extras import account_arguments, instalment_count, is_foreign
from bot.language.message import Message
from bot.language.pieces import Amount, Cycle, Day, Number, Row
from bot.language.rules.facts import day_after, fact, is_asserted, minor, tells_of_a_movement
from bot.language.subjects.names import name_from
from bot.language.subjects.periods import upcoming
from bot.language.words.cues import BOOKKEEPING, Cue

_MONTHLY = ("housing", "utilities", "subscriptions", "debt")
_NOT_RECURRING = tuple(cue for cue in BOOKKEEPING if cue not in (Cue.PAYDAY, Cue.DEBT))


def set_recurring(message: Message) -> Candidate | None:
    row = message.row
    if not message.amounts or not (frequency := _frequency(message)) or frequency == "daily":
        return None
    if row.has(*_NOT_RECURRING, Cue.STOP, Cue.KEEP) or not is_asserted(message) or instalment_count(row):
        return None
    if tells_of_a_movement(row) or _is_only_planned(row):
        return None
    day_of_month, day_piece = day_after(message, Cue.PERIODIC, Cue.DUE) if len(message.amounts) > 1 else (None, None)
    amount = next(amount for amount in message.amounts if amount is not day_piece)
    category = message.categoriser.guess(row.nouns, income=None)
    is_income = row.has(Cue.PAYDAY, Cue.EARNINGS) or message.categoriser.is_income(category)
    if is_income and not message.categoriser.is_income(category):
        category = "other_income" if category else "salary"
    description = name_from(message, row) or _unnamed(message, is_income=is_income)
    if description is None:
        return None
    when = {"day_of_month": day_of_month} if day_of_month else _when(message, frequency)
    rule = call(
        "set_recurring",
        description=description,
        amount_minor=minor(message, amount),
        type=INCOME if is_income else EXPENSE,
        currency=amount.currency if is_foreign(amount, message) else None,
        category=category,
        frequency=frequency,
        auto_record=row.has(Cue.AUTOMATIC) or None,
        **when,
        **account_arguments(row),
    )
    payday = [call("set_preferences", **cycle)] if category == "salary" and (cycle := _pay_cycle(message)) else []
    is_a_habit = row.has(Cue.PRICE) and not any(when.values()) and not row.has(Cue.IS, Cue.PAYDAY)
    return fact(message, rule, *payday, using=[amount, day_piece], is_guess=is_a_habit)


def set_payday(message: Message) -> Candidate | None:
    row = message.row
    names_pay = any(noun.meaning.thing == "salary" for noun in row.nouns) and row.has(Cue.PERIODIC, Cue.IS)
    if not (row.has(Cue.PAYDAY) or names_pay) or not is_asserted(message) or row.has(Cue.INCOME):
        return None
    _, day_piece = day_after(message, Cue.PAYDAY)
    cycle = _pay_cycle(message)
    if not cycle or any(amount is not day_piece and amount.value > 31 for amount in message.amounts):
        return None
    return Candidate((call("set_preferences", **cycle),), Fit.BOOKKEEPING)


def set_preference(message: Message) -> Candidate | None:
    row = message.row
    if message.is_question or message.amounts:
        return None
    if row.has(Cue.WEEK_START) and message.days:
        return Candidate((call("set_preferences", week_start=message.days[0].day.weekday()),), Fit.ARRANGED)
    if preference := next(filter(None, (word.meaning.preference for word in row)), None):
        name, _, value = preference.partition("=")
        is_on = (value == "true") != row.has(Cue.NOT)
        return Candidate((call("set_preferences", **{name: is_on}),), Fit.ARRANGED)
    return None


def add_instalment_plan(message: Message) -> Candidate | None:
    """A plan already under way: "me quedan 5 cuotas de 21.500 del celu", "voy en la cuota 4 de 12"."""
    row = message.row
    if not message.amounts or not row.has(Cue.REMAINING, Cue.OWE, Cue.HAVE, Cue.ANOTHER) or not is_asserted(message):
        return None
    remaining = _instalments_left(row)
    if not remaining or tells_of_a_movement(row) or not any(map(_is_under_way, message.clauses)):
        return None
    amount = max(message.amounts, key=lambda amount: amount.value)
    each = Amount(start=0, end=0, value=amount.each or amount.value, form=amount.form, currency=amount.currency)
    due = next((day for day in message.days if day.cycle), None)
    plan = call(
        "add_instalment_plan",
        description=name_from(message, row.nouns) or message.written(row[row.find(Cue.INSTALMENTS) or 0]),
        remaining=remaining,
        amount_minor=minor(message, each),
        account=next((account.name for account in message.accounts), None),
        first_due=upcoming(due, message.context.today).isoformat() if due else None,
    )
    return fact(message, plan, using=[amount])


def _is_under_way(clause: Row) -> bool:
    """As in "me quedan 5 cuotas" and "4 more payments". "En 12 cuotas" is a new purchase."""
    counts = (index for index, piece in enumerate(clause) if isinstance(piece, Number))
    near = (Row(clause[max(index - 3, 0) : index + 5]) for index in counts if not clause.at(index - 1).has(Cue.TO))
    return any(words.has(Cue.REMAINING, Cue.OWE, Cue.HAVE, Cue.ANOTHER) for words in near)


def _instalments_left(row: Row) -> int | None:
    for index, piece in enumerate(row):
        paid, total = (piece, row.at(index + 2))
        if isinstance(paid, Number) and isinstance(total, Number) and row.at(index + 1).has(Cue.OF):
            return int(total.value - paid.value) if row.has(Cue.INSTALMENTS, Cue.NUMBERED) else None
    counts = (piece for index, piece in enumerate(row) if row.after(index, Cue.REMAINING).meaning.days_long == MONTH)
    months = next((int(count.value) for count in counts if isinstance(count, Number)), None)
    return instalment_count(row) or (months if row.has(Cue.REMAINING) else None)


def _frequency(message: Message) -> str | None:
    """How often the message says that its amount repeats. In "pase mensual 30.000" only the pass is monthly."""
    row = message.row
    words = [word for word in row if word.meaning.frequency]
    has_due_day = any(day.cycle is Cycle.MONTH for day in message.days)
    if not words and not row.has(Cue.PERIODIC, Cue.PAYDAY):
        is_a_bill = row.has(Cue.IS, Cue.PRICE, Cue.DUE) and message.categoriser.exact(row.nouns) in _MONTHLY
        is_past = any(word.has(Cue.WAS) and not word.has(Cue.IS) for word in row)
        return "monthly" if has_due_day and is_a_bill and not is_past else None  # "rent is 900 on the 5th"
    follows_amount = any(word.start > message.amounts[0].start and not word.meaning.category for word in words)
    if not (row.has(Cue.PERIODIC, Cue.PAYDAY) or has_due_day or follows_amount or row.has(Cue.IS)):
        return None
    if _names_two_days(message):
        return "semimonthly"
    by_cycle = {Cycle.WEEK: "weekly", Cycle.MONTH: "monthly", Cycle.YEAR: "yearly", None: "monthly"}
    if words:
        return "monthly" if has_due_day and words[0].meaning.frequency == "daily" else words[0].meaning.frequency
    if any(piece.has(Cue.PERIODIC) and isinstance(row.at(at + 1), Number) for at, piece in enumerate(row)):
        return None  # "every 3 months" is no frequency that a rule can have
    if not row.has(Cue.PERIODIC):  # "me pagan 500 el viernes" may be just this once
        return "monthly" if has_due_day else None
    return by_cycle[message.days[0].cycle if message.days else None]


def _when(message: Message, frequency: str) -> dict[str, Any]:
    day = next((day for day in message.days if day.cycle), None)
    if day is None:
        return {}
    if frequency == "weekly":
        return {"weekday": day.day.weekday()}
    if frequency == "monthly":
        return {"day_of_month": day.day.day}
    return {} if frequency == "semimonthly" else {"starts_on": upcoming(day, message.context.today).isoformat()}


def _pay_cycle(message: Message) -> dict[str, Any]:
    row = message.row
    is_twice_a_month = any(word.meaning.frequency == "semimonthly" for word in row) or _names_two_days(message)
    if is_twice_a_month:
        return {"quincenas": True}
    days = [day.day.day for day in message.days if day.cycle is Cycle.MONTH]
    payday = days[0] if days else None if message.days else day_after(message, Cue.PAYDAY)[0]
    return {"payday": payday} if payday else {}


def _names_two_days(message: Message) -> bool:
    """As in "los 15 y 30" and "the 15th and the last day of the month"."""
    row = message.row
    for index, piece in enumerate(row):
        if isinstance(piece, Day) and piece.cycle is Cycle.MONTH and row.at(index + 1).has(Cue.AND):
            return isinstance(row.after(index + 1, Cue.THE), Day)
    return False


def _is_only_planned(row: Row) -> bool:
    """ "Vence" and "tengo que pagar" suit a bill that is due every month. "Quiero" does not."""
    return any(piece.has(Cue.PLAN, Cue.ERRAND, Cue.HEDGE) and not piece.has(Cue.DUE, Cue.CREATE) for piece in row)


def _unnamed(message: Message, *, is_income: bool) -> str | None:
    """A name for what has no noun: a salary, or a word such as "pieza" that is also a unit."""
    if not is_income:
        return next((message.written(word) for word in message.row if word.has(Cue.UNIT, Cue.EACH)), None)
    return "Sueldo" if message.context.locale.startswith("es") else "Salary"
