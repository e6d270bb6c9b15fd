"""Questions about entries: how much, on what, which ones, and more or less than before."""

from typing import Any

from bot.language.candidates import Candidate, Fit, call
from bot.language.message import Message
from bot.language.pieces import Amount, Number, Row, Tag
from bot.language.rules.asking import asks_for_a_list, is_enquiry, wonders_if_it_fits
from bot.language.rules.budgets import budget_category
from bot.language.subjects.filters import SCOPE_ARGUMENTS, read_filter, read_scope
from bot.language.subjects.periods import PERIOD_ARGUMENTS, as_month, period_before, read_periods
from bot.language.types import Call
from bot.language.words.cues import MONEY_VERBS, Cue

_ASKS_BY_ITSELF = (Cue.TOTALS, Cue.REPORT, Cue.SUMMARY, Cue.LIST, Cue.LARGEST, Cue.COMPARE, Cue.EARNINGS, Cue.BALANCE)
_MOST_LISTED = 50
_MOST_UNKNOWN_WORDS = 2


def ask_totals(message: Message) -> Candidate | None:
    if not is_enquiry(message) or wonders_if_it_fits(message) or not _is_about_entries(message):
        return None
    return Candidate(_calls(message, read_filter(message)), Fit.ASKED)


def _is_about_entries(message: Message) -> bool:
    row = message.row
    periods = read_periods(row, message.context.today)
    if row.has(Cue.PRICE) and not (periods or row.has(*_ASKS_BY_ITSELF, Cue.TRIP, *MONEY_VERBS)):  # "¿cuánto vale?"
        return False
    if row.has(Cue.LARGEST, Cue.COMPARE) and not row.has(Cue.TOTALS, Cue.LIST, Cue.BUYING, *MONEY_VERBS):
        return message.stray_words < _MOST_UNKNOWN_WORDS
    if row.has(*_ASKS_BY_ITSELF) or any(word.meaning.group_by for word in row):
        return True
    if not message.is_question:
        return False
    has_scope = periods or row.names_a_thing or read_scope(message).get("tag")
    is_only_a_scope = bool(has_scope) and message.stray_words < _MOST_UNKNOWN_WORDS + len(periods)
    return row.has(*MONEY_VERBS, Cue.BUYING, Cue.TAKE, Cue.MOVE) or bool(row.all(Tag)) or is_only_a_scope


def _calls(message: Message, where: dict[str, Any]) -> tuple[Call, ...]:
    row, today = message.row, message.context.today
    measure = _measure(message)
    group_by = next(filter(None, (word.meaning.group_by for word in row)), None)
    periods = [period for period in read_periods(row, today) if period != {"period": "all"}]
    if measure and not message.categoriser.is_income(message.categoriser.exact(row.nouns)) and not row.has(Cue.FROM):
        where = {name: value for name, value in where.items() if name not in ("category", "merchant")}
    scope = {name: value for name, value in where.items() if name in SCOPE_ARGUMENTS}
    is_on_both_sides = row.has(Cue.SPEND, Cue.AS_EXPENSE) and row.has(Cue.EARNINGS, Cue.INCOME)

    if sides := _things_compared(message):
        when = {name: value for name, value in where.items() if name in PERIOD_ARGUMENTS}
        return tuple(call("get_totals", **when, **side) for side in sides)
    # In "¿este mes o el pasado?" the second period has no name of its own.
    trails_off = bool(periods) and row.before(len(row), Cue.QUESTION, Cue.CHATTER, Cue.BREAK).has(Cue.LAST)
    if ((row.has(Cue.COMPARE) and not message.amounts) or len(periods) > 1 or trails_off) and not is_on_both_sides:
        return _comparison(message, periods, {**scope, "measure": measure})
    if group_by:
        return (call("get_totals", **where, measure=measure, group_by=group_by),)
    if asks_for_a_list(message):
        order = "largest" if row.has(Cue.LARGEST) else None
        kind = "INCOME" if measure else None
        return (call("list_transactions", **where, type=kind, order=order, limit=_limit(message)),)
    if (row.has(Cue.SUMMARY, Cue.BALANCE) or is_on_both_sides) and not scope:
        month = as_month(periods[0], today) if periods else f"{today:%Y-%m}"
        summary = call("get_totals", **where, group_by="category")
        return (call("get_month_summary", month=month) if month else summary,)
    if row.has(Cue.REPORT) and message.is_question and (category := budget_category(message)):  # "¿cómo voy con…?"
        return call("get_totals", **where), call("ask_budget_status", category=category)
    if where in ({}, {"period": "month"}) and not measure:  # this one gives the budgets too
        return (call("ask_balance"),)
    return (call("get_totals", **where, measure=measure),)


def _measure(message: Message) -> str | None:
    row, categoriser = message.row, message.categoriser
    category = categoriser.exact([noun for noun in row.nouns if not noun.meaning.period])
    suggests_income = row.has(Cue.TAKE) or categoriser.is_income(category)
    is_income = row.has(Cue.EARNINGS, Cue.INCOME, Cue.SALE) or (suggests_income and not row.has(Cue.SPEND, Cue.BUYING))
    return "income" if is_income else None


def _comparison(message: Message, periods: list[dict[str, str]], scope: dict[str, Any]) -> tuple[Call, ...]:
    """The tool sets a period beside the one before it. Any other two are totalled apart."""
    today = message.context.today
    if len(periods) > 1:
        first, second = periods[:2]
        for later, earlier in ((first, second), (second, first)):
            before = period_before(later, today)
            if before == earlier or (as_month(before, today) or "") == as_month(earlier, today):
                return (call("compare_periods", **later, **scope),)
        return call("get_totals", **first, **scope), call("get_totals", **second, **scope)
    period = periods[0] if periods else {}
    # "¿Gasté más que la semana pasada?" leaves this week unsaid.
    name = period.get("period", "")
    current = {"period": "today" if name == "yesterday" else name.removeprefix("last_")} if name else period
    return (call("compare_periods", **current, **scope),)


def _things_compared(message: Message) -> list[dict[str, str]]:
    """As in "¿gasto más en uber o en comida?"."""
    row = message.row
    things = [noun for noun in row.nouns if noun.meaning.category]
    between = Row(piece for piece in row if len(things) == 2 and things[0].end <= piece.start < things[1].start)
    if not (between.has(Cue.COMPARE, Cue.AND) or any(piece.text in ("o", "or") for piece in between)):
        return []
    return [read_scope(message, row.without(other)) for other in reversed(things)]


def _limit(message: Message) -> int | None:
    row = message.row
    counts = (piece for index, piece in enumerate(row) if not row.at(index + 1).meaning.days_long)
    limit = next((int(count.value) for count in counts if isinstance(count, Number | Amount)), 0)
    return limit if 0 < limit <= _MOST_LISTED else None
