"""Requests for a file: the month as a chart, or an export."""

from bot.language.candidates import Candidate, Fit, call
from bot.language.durations import MONTH
from bot.language.message import Message
from bot.language.subjects.periods import as_month, is_year, read_periods
from bot.language.words.cues import MONEY_VERBS, Cue

_ASKS_FOR_TEXT = (Cue.LIST, Cue.LARGEST, Cue.COMPARE, Cue.SUMMARY, Cue.TOTALS, Cue.REPORT, Cue.EARNINGS, Cue.INCOME)
_OF_ITS_OWN = (Cue.BUDGET, Cue.GOAL, Cue.DEBT, Cue.BALANCE, Cue.INSTALMENTS, Cue.AS_EXPENSE, *MONEY_VERBS)


def show_chart(message: Message) -> Candidate | None:
    """As in "gráfico de febrero", and in "muéstrame el mes", which names a month and nothing else."""
    row, today = message.row, message.context.today
    months = [as_month(period, today) for period in read_periods(row, today)]
    # "El mes" and "my month" are no period in a question, where they could be any month.
    names_a_month = any(months) or (not months and any(word.meaning.days_long == MONTH for word in row))
    is_only_a_month = names_a_month and not (row.has(*_ASKS_FOR_TEXT, *_OF_ITS_OWN) or row.names_a_thing)
    is_only_a_month &= not (row.unknown_words or message.accounts or any(word.meaning.group_by for word in row))
    if not _is_a_request(message) or not (row.has(Cue.CHART) or (row.has(Cue.SHOW) and is_only_a_month)):
        return None
    return Candidate((call("get_month_chart", month=next(filter(None, months), None)),), Fit.ABOUT_AN_ENTRY)


def export(message: Message) -> Candidate | None:
    row = message.row
    named = next(filter(None, (word.meaning.file_format for word in row)), None)
    if not _is_a_request(message) or not (row.has(Cue.EXPORT) or (named and row.has(Cue.SHOW))):
        return None
    return Candidate((call("export_data", format=named),), Fit.ABOUT_AN_ENTRY)


def _is_a_request(message: Message) -> bool:
    """ "Pagué el curso de Excel" is not one."""
    has_a_price = not all(is_year(amount, message.context.today) for amount in message.amounts)
    return not (has_a_price or message.row.has(Cue.NOT, Cue.PAY, Cue.BUYING))
