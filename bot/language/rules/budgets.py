"""Set a budget, or the cap on variable spending."""

from bot.language.candidates import Candidate, call
from bot.language.durations import DAY, MONTH, WEEK
from bot.language.message import Message
from bot.language.pieces import Piece, Row
from bot.language.rules.facts import fact, is_asserted, minor, tells_of_spending
from bot.language.subjects.filters import read_category
from bot.language.subjects.periods import as_month, read_periods
from bot.language.words.cues import Cue

_BY_FREQUENCY = {"daily": "daily", "weekly": "weekly", "monthly": "monthly", "semimonthly": "pay_cycle"}
_BY_PERIOD = {"today": "daily", "week": "weekly", "month": "monthly", "pay_cycle": "pay_cycle", "quincena": "pay_cycle"}
_BY_LENGTH = {DAY: "daily", WEEK: "weekly", MONTH: "monthly"}


def set_budget(message: Message) -> Candidate | None:
    row, amounts = message.row, message.amounts
    if not amounts or not (row.has(Cue.BUDGET) or _is_kept_under(message)):
        return None
    is_a_credit_limit = any(account.kind == "card" for account in message.accounts)
    if is_a_credit_limit or row.has(Cue.REMAINING, Cue.HEDGE, Cue.ERRAND):
        return None
    if tells_of_spending(row) or not is_asserted(message):
        return None
    is_raised = len(amounts) == 2 and row.before(row.position(amounts[1])).has(Cue.AT, Cue.TO)  # "de 300 a 350"
    amount_minor = minor(message, amounts[-1 if is_raised else 0])
    using = amounts if is_raised else amounts[:1]
    if row.has(Cue.VARIABLE):
        cap = call("set_budget_cap", variable_cap_minor=amount_minor, effective_month=_month(message))
        return fact(message, cap, using=using)
    budget = call(
        "set_budget",
        amount_minor=amount_minor,
        period=budget_period(row),
        category=budget_category(message),
        rollover=row.has(Cue.ROLLOVER) or None,
    )
    pay_cycle = [call("set_preferences", quincenas=True)] if any(map(_names_quincenas, row)) else []
    return fact(message, *pay_cycle, budget, using=using)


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
    words = Row(noun for noun in message.row.nouns if not (noun.meaning.frequency or noun.meaning.period))
    return read_category(message, words) if message.categoriser.exact(words, income=False) else None


def _is_kept_under(message: Message) -> bool:
    """As in "keep groceries under 250"."""
    row = message.row
    lead = row.before(row.position(message.amounts[0]), Cue.CHATTER)
    return row.has(Cue.KEEP) and lead.has(Cue.TO, Cue.UNDER, Cue.AT)


def _month(message: Message) -> str:
    today = message.context.today
    months = (as_month(period, today) for period in read_periods(message.row, today, looks_ahead=True))
    return next(filter(None, months), f"{today:%Y-%m}")


def _names_quincenas(word: Piece) -> bool:
    return word.meaning.frequency == "semimonthly" or word.meaning.period == "quincena"
