"""Settles, once for a file, the order of day and month, and the year of dates that have none."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from accounts.regions import REGIONS
from finance.statements.reading.cells.dates import Written
from finance.statements.reading.types import Hints, Statement, Unclear

_SLACK = timedelta(days=10)  # a purchase can be listed a little outside its statement's period
_ENOUGH_DATES = 4  # fewer fall in order, or in one month, by chance

_Readings = dict[str, list[date]]


@dataclass(frozen=True)
class Evidence:
    """What a file shows beside its rows' own dates."""

    other_dates: Collection[Written] = ()  # written as the rows' are, and so in the same order
    period: Collection[Written] = ()
    languages: Collection[str] = ()
    currencies: Collection[str] = ()


def settle(written: Sequence[Written], evidence: Evidence, hints: Hints, statement: Statement) -> dict[Written, date]:
    """The date of each. One that does not exist in the file's order is left out."""
    distinct = list(dict.fromkeys(written))
    order = _order(distinct, evidence, hints, statement)
    if not any(each.second for each in distinct):
        return _in_period(distinct, [day for each in evidence.period if (day := each.on(order))])
    last = _last_day(distinct, order, evidence, hints) if any(each.year is None for each in distinct) else hints.today
    return {each: day for each in distinct if (day := _not_after(each, order, last))}


def _in_period(days_alone: list[Written], ends: list[date]) -> dict[Written, date]:
    """A day with no month has a date only in a period of at most a month."""
    if not ends or _span(ends) > 31:
        return {}
    back = (max(ends) - timedelta(days) for days in range(30, -1, -1))
    month = {day.day: day for day in back}
    return {each: month[each.first] for each in days_alone if each.first in month}


def _not_after(written: Written, order: str, last: date) -> date | None:
    if written.year is not None:
        return written.on(order)
    days = (written.on(order, year) for year in (last.year, last.year - 1))
    return next((day for day in days if day and day <= last), None)


def _order(distinct: list[Written], evidence: Evidence, hints: Hints, statement: Statement) -> str:
    open_dates = [each for each in distinct if each.is_open]
    if not open_dates:
        return _by_existence([each for each in evidence.period if each.is_open], hints)[0]
    orders = _by_existence(open_dates, hints)
    readings = {order: [day for each in open_dates if (day := each.on(order))] for order in orders}
    if len({tuple(days) for days in readings.values()}) == 1:
        return orders[0]
    if hints.answers.date_order in readings:
        return hints.answers.date_order
    is_mixed = any(len(days) < len(open_dates) for days in readings.values())
    if not is_mixed and (order := _shown_by_the_file(open_dates, readings, evidence, hints.today)):
        return order
    if not is_mixed and (remembered := hints.remembered(statement.layout).date_order) in readings:
        return remembered
    example = next(
        (each for each in open_dates if len({each.on(order) for order in orders} - {None}) > 1), open_dates[0]
    )
    if not is_mixed and (order := _customary(readings, evidence, hints)):
        statement.warn("date_order_assumed", order=order, example=str(example))
        return order
    message = f"The dates could be day/month or month/day, as in {example}. Say which, with date_order."
    raise Unclear(message, cause="date_order", options=orders, example=str(example))


def _by_existence(open_dates: list[Written], hints: Hints) -> list[str]:
    """The orders that no date rules out, or those that contradict each other."""
    valid = {order: {each: day for each in open_dates if (day := each.on(order))} for order in ("dmy", "mdy", "ymd")}
    year_first = list(valid.pop("ymd").values())
    orders = [order for order in valid if not any(valid[order].keys() < other.keys() for other in valid.values())]
    if open_dates and len(year_first) == len(open_dates):  # 26-03-14
        if hints.answers.date_order == "ymd":
            return ["ymd"]
        year_last = [list(valid[order].values()) for order in orders]
        is_recent = max(year_first) <= hints.today + _SLACK and _span(year_first) < 370
        if is_recent and all(
            len(days) < len(open_dates) or max(days).year > hints.today.year + 1 for days in year_last
        ):
            return ["ymd"]
        if is_recent and all(_span(days) > 700 for days in year_last):
            return ["ymd"] if len(open_dates) >= _ENOUGH_DATES else [*orders, "ymd"]
    return orders


def _shown_by_the_file(open_dates: list[Written], readings: _Readings, evidence: Evidence, today: date) -> str | None:
    others = [each for each in (*evidence.other_dates, *evidence.period) if each.is_open]
    has_years = all(each.year is not None for each in open_dates)
    tests = (
        lambda order: all(each.on(order) for each in others),
        lambda order: _is_in_period(open_dates, order, evidence.period),
        lambda order: order == "dmy" and "ymd" not in readings and all(each.is_dotted for each in open_dates),
        lambda order: has_years and max(readings[order]) <= today + _SLACK,
        lambda order: len(open_dates) >= _ENOUGH_DATES and _is_one_run(readings, order),
    )
    for test in tests:
        if len(passed := list(filter(test, readings))) == 1:
            return passed[0]
    return None


def _is_in_period(open_dates: list[Written], order: str, period: Collection[Written]) -> bool:
    ends = {day for each in period if (day := each.on(order))}
    if len(ends) < 2:
        return False
    first, last = min(ends) - _SLACK, max(ends) + _SLACK
    return all((day := _not_after(each, order, last)) and first <= day <= last for each in open_dates)


def _is_one_run(readings: _Readings, order: str) -> bool:
    """Whether the dates are sorted in this order, and both unsorted and further apart in any other."""
    own = readings[order]
    rivals = [days for other, days in readings.items() if other != order]
    return _is_sorted(own) and all(not _is_sorted(days) and _span(days) > _span(own) for days in rivals)


def _customary(readings: _Readings, evidence: Evidence, hints: Hints) -> str | None:
    """The person's own order, if the file's language and currency are theirs too."""
    if "ymd" in readings:
        return None
    if evidence.languages and not {"en", "es"} & set(evidence.languages):
        return "dmy"  # only banks that write in those two ever put the month first
    usual, other = ("mdy", "dmy") if hints.locale == "en-US" else ("dmy", "mdy")
    region = REGIONS.get(hints.locale)
    currencies = set(evidence.currencies) or {hints.currency}
    if not region or not (
        region.currency in currencies or (usual == "dmy" and currencies == {hints.currency} - {"USD"})
    ):
        return None
    own_span, other_span = _span(readings[usual]), _span(readings[other])
    if not evidence.languages:
        return usual if 2 * own_span <= other_span else None
    is_suspect = len(readings[usual]) >= _ENOUGH_DATES and own_span > 10 * other_span
    return usual if hints.locale[:2] in evidence.languages and not is_suspect else None


def _last_day(distinct: list[Written], order: str, evidence: Evidence, hints: Hints) -> date:
    """A day that no row is after, and that every row is less than a year before."""
    if year := hints.answers.year:
        days = [day for each in distinct if each.year is None and (day := each.on(order))]
        # Where December meets January, the early months are the later ones.
        turns = [min(pair) for pair in pairwise(days) if _span(pair) > 183]
        return date(year, 6 if max(turns).month <= 6 else 7, 30) if turns else date(year, 12, 31)
    stated = [each for each in (*distinct, *evidence.other_dates) if each.year is not None]
    for known in (evidence.period, stated):
        if days := [day for each in known if (day := each.on(order) or each.on("dmy") or each.on("mdy"))]:
            return max(days) if _span(days) > 340 else _closest_end(distinct, order, days, hints.today)
    message = "The dates have no year, and the file gives no period. Say the year of its latest row, with year."
    raise Unclear(message, cause="year", options=[hints.today.year - back for back in range(3)])


def _closest_end(distinct: list[Written], order: str, known: list[date], today: date) -> date:
    """The known days may end the period or only start it: whichever keeps the rows nearer to them."""
    as_end, as_start = max(known) + _SLACK, min(min(known) - _SLACK + timedelta(364), today + _SLACK)

    def reach(last: date) -> int:
        return _span([*known, *(day for each in distinct if (day := _not_after(each, order, last)))])

    return as_start if as_start > as_end and 2 * reach(as_start) < reach(as_end) else as_end


def _span(days: Collection[date]) -> int:
    return (max(days) - min(days)).days if days else 0


def _is_sorted(days: list[date]) -> bool:
    return days in (sorted(days), sorted(days, reverse=True))
