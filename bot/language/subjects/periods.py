"""Read the stretch of time that a question is about, and the coming day that a plan names."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from typing import Any

from bot.language.durations import DAY, MONTH, WEEK, YEAR, YEARS, add_months, end_of_month
from bot.language.pieces import Amount, Cycle, Day, Number, Piece, Row
from bot.language.words.cues import Cue

Period = dict[str, str]  # as the tools take it: `period`, or `month`, or `date_from` and `date_to`

PERIOD_ARGUMENTS = ("period", "month", "date_from", "date_to")

_PREVIOUS = {
    "today": "yesterday",
    "week": "last_week",
    "month": "last_month",
    "year": "last_year",
    "pay_cycle": "last_pay_cycle",
}
_BY_LENGTH = {DAY: "today", WEEK: "week", MONTH: "month", YEAR: "year"}
_MID_MONTH = 15
_SATURDAY = 5
_YEARS_AROUND = 30
_MOST_UNITS = 400


def read_periods(row: Row, today: date, *, looks_ahead: bool = False) -> list[Period]:
    """Each period that the words name, in their order. A month is the latest of its name, or else the next."""
    days = [day for day in row.all(Day) if not day.meaning.period]
    if len(days) == 2 and not row.has(Cue.COMPARE):  # "del 1 al 15 de marzo"
        return [_between(*days)]
    return list(_periods(row, today, looks_ahead))


def period_before(arguments: Mapping[str, Any], today: date) -> Period:
    """The period that "y el anterior?" means after a call with these arguments, which a tool may have refused."""
    if first := _stated_day(arguments.get("date_from")):
        last = _stated_day(arguments.get("date_to")) or today
        if _span(first, last) == _quincena(first):
            return _quincena(first - timedelta(1))
        length = last - first + timedelta(1)
        return _span(first - length, last - length)
    if month := _stated_day(f"{arguments.get('month')}-01"):
        return _month(add_months(month, -1))
    match period := str(arguments.get("period") or "month"):
        case "yesterday":
            return _span(today - timedelta(2), today - timedelta(2))
        case "last_week":
            monday = today - timedelta(today.weekday() + 14)
            return _span(monday, monday + timedelta(6))
        case "last_month":
            return _month(add_months(today, -2))
        case _:
            return {"period": _PREVIOUS.get(period, period)}


def as_month(period: Period, today: date) -> str | None:
    months_ahead = {"month": 0, "last_month": -1}.get(period.get("period", ""))
    return period.get("month") if months_ahead is None else _month(add_months(today, months_ahead))["month"]


def upcoming(day: Day, today: date) -> date:
    """The next time that the words for a day come true, today included."""
    if day.cycle is None or day.day >= today:
        return day.day
    if day.cycle is Cycle.WEEK:
        return day.day + timedelta(7)
    return add_months(day.day, 1 if day.cycle is Cycle.MONTH else 12)


def deadline(row: Row, today: date) -> date | None:
    """As in "by June", "para el 5 de mayo", "en 6 meses". A month is taken to its end, unless it is "before"."""
    if days := [day for day in row.all(Day) if day.cycle or day.day > today]:
        return upcoming(days[0], today)
    for index, piece in enumerate(row):
        if month := piece.meaning.month:
            year = _year(row.after(index, Cue.OF), today) or today.year + (month < today.month)
            first = date(year, month, 1)
            return first - timedelta(1) if row.before(index, Cue.OF).has(Cue.OFFSET) else end_of_month(first)
        if piece.meaning.period in ("next_month", "year"):
            return end_of_month(add_months(today, 1 if piece.meaning.period == "next_month" else 12 - today.month))
        if (length := _length(row, index)) is not None:
            return _shifted(today, *length)
    return None


def is_year(piece: Piece, today: date) -> bool:
    return _year(piece, today) is not None


def _stated_day(value: object) -> date | None:
    try:
        day = datetime.fromisoformat(str(value)).date()
    except ValueError:
        return None
    return day if day.year in YEARS else None


def _periods(row: Row, today: date, looks_ahead: bool) -> Iterator[Period]:
    for index, piece in enumerate(row):
        is_open_ended = any(row.at(index - back).has(Cue.SINCE) for back in (1, 2))
        if name := piece.meaning.period:
            yield _named(name, today)
        elif isinstance(piece, Day):
            yield _span(piece.day, today) if is_open_ended else _day(piece.day, today)
        elif (month := piece.meaning.month) and not row.at(index + 1).has(Cue.SELF):  # "may I"
            nearest = today.year + (month < today.month) if looks_ahead else today.year - (month > today.month)
            first = date(_year(row.after(index, Cue.OF), today) or nearest, month, 1)
            yield _span(first, today) if is_open_ended else _month(first)
        elif (year := _year(piece, today)) and not row.before(index, Cue.OF).meaning.month:
            yield _span(date(year, 1, 1), date(year, 12, 31))
        elif (length := _length(row, index)) is not None:  # "los últimos 7 días"
            yield _span(_shifted(today, -length[0], length[1]) + timedelta(1), today)
        elif piece.meaning.days_long in _BY_LENGTH and row.at(index - 1).has(Cue.TOTALS, Cue.SUMMARY):  # "total semana"
            yield {"period": _BY_LENGTH[piece.meaning.days_long]}


def _named(name: str, today: date) -> Period:
    """The tools know most periods by name. The rest become dates here."""
    match name:
        case "quincena":
            return _quincena(today)
        case "last_quincena":
            return period_before(_quincena(today), today)
        case "weekend" | "last_weekend":
            days_back = (today.weekday() - _SATURDAY) % 7
            saturday = today - timedelta(days_back + (7 if name == "last_weekend" and days_back < 2 else 0))
            return _span(saturday, saturday + timedelta(1))
        case "next_month":
            return _month(add_months(today, 1))
        case "month_before_last":
            return _month(add_months(today, -2))
        case _:
            return {"period": name}


def _between(first: Day, last: Day) -> Period:
    end = last.day
    start = first.day
    if first.cycle is Cycle.MONTH and first.day.day <= end.day:  # it shares the month of the last
        start = end.replace(day=first.day.day)
    return _span(min(start, end), max(start, end))


def _length(row: Row, index: int) -> tuple[int, int] | None:
    """A count, and the days in its unit: "6 meses"."""
    count, unit = row[index], row.at(index + 1).meaning.days_long
    return (int(count.value), unit) if isinstance(count, Number) and unit and 1 <= count.value <= _MOST_UNITS else None


def _shifted(day: date, count: int, unit: int) -> date:
    months = {MONTH: 1, YEAR: 12}.get(unit)
    return add_months(day, count * months) if months else day + timedelta(count * unit)


def _year(piece: Piece, today: date) -> int | None:
    if isinstance(piece, Number | Amount) and piece.end - piece.start == 4:
        return int(piece.value) if abs(piece.value - today.year) <= _YEARS_AROUND else None
    return None


def _day(day: date, today: date) -> Period:
    name = {0: "today", 1: "yesterday"}.get((today - day).days)
    return {"period": name} if name else _span(day, day)


def _quincena(day: date) -> Period:
    if day.day <= _MID_MONTH:
        return _span(day.replace(day=1), day.replace(day=_MID_MONTH))
    return _span(day.replace(day=_MID_MONTH + 1), end_of_month(day))


def _month(day: date) -> Period:
    return {"month": f"{day:%Y-%m}"}


def _span(first: date, last: date) -> Period:
    return {"date_from": first.isoformat(), "date_to": last.isoformat()}
