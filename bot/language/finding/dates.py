"""Find days, relative and absolute. One that leaves its week, month or year unsaid is the most recent."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from bot.language.durations import MONTH, WEEK, YEARS, add_months
from bot.language.finding.numbers import is_currency_word, is_multiple
from bot.language.pieces import Cycle, Day, Form, Number, Piece, Row
from bot.language.tokens import Shape
from bot.language.words.cues import Cue
from bot.language.words.lexicon import Meaning

_LIKELY_YEARS = range(YEARS.start, 2101)  # after a month's name, a greater number is a price
_SEPARATORS = (".", "-", "/")
_FRACTIONS = ("1/2", "1/4", "3/4")
_ABOUT_DAYS = (Cue.PERIODIC, Cue.PAYDAY, Cue.CLOSES, Cue.DUE, Cue.QUESTION, Cue.TOTALS)
_ENGLISH_ORDINALS = ("st", "nd", "rd", "th")
_RECENT = 10  # days
_PAYDAYS = (15, 30, 31)
_LEAP_GAP = 8  # the most years from one 29 February to the next
_MOST_UNITS_AGO = 366


def find_days(row: Row, today: date, *, day_first: bool) -> Row:
    leads = (Cue.ON_DAY, Cue.ON_DAYS) if row.has(*_ABOUT_DAYS) else (Cue.ON_DAY,)
    row = row.rewrite(_Calendar(today, day_first, len(row.all(Number)), leads).read)
    return row.rewrite(_not_of_days) if row.has(Cue.PERIODIC, Cue.PAYDAY) else row


@dataclass(frozen=True)
class _Calendar:
    today: date
    day_first: bool
    numbers: int  # in the whole message; its only number is more likely the amount than a day or a year
    leads: tuple[Cue, ...]  # the words that make a day of the number after them

    def read(self, row: Row, index: int) -> Day | None:
        for reader in (self._named, self._ago, self._weekday, self._numeric, self._with_month, self._day_alone):
            if day := reader(row, index):
                return day
        return None

    def _named(self, row: Row, index: int) -> Day | None:
        """As in "anoche", "last week"."""
        word = row[index]
        if word.meaning.days_ago is None:
            return None
        name = row.after(index, Cue.THE, Cue.ON)
        if word.meaning.days_ago == WEEK and name.meaning.weekday is not None:  # "last week on Tuesday"
            return self._piece(word, name, self.today - timedelta(self.today.weekday() + 7 - name.meaning.weekday))
        day = self._piece(word, word, self.today - timedelta(word.meaning.days_ago), is_guess=word.has(Cue.VAGUE))
        return replace(day, meaning=Meaning(period=word.meaning.period)) if word.meaning.period else day

    def _ago(self, row: Row, index: int) -> Day | None:
        """As in "hace 3 días", "a week ago"."""
        count_at = index + 1 if row[index].has(Cue.AGO) else index
        count, unit = row.at(count_at), row.at(count_at + 1)
        last = unit if count_at > index else row.at(index + 2)
        units = count.value if isinstance(count, Number) else count.meaning.number
        if count.meaning.days_long and count.has(Cue.PERIODIC):  # "a week" is one phrase
            units, unit, last = Decimal(1), count, unit
        if not (units and unit.meaning.days_long and units <= _MOST_UNITS_AGO):
            return None
        if count_at == index and (origin := _origin(row, index + 2)):
            days = int(units * unit.meaning.days_long) + (origin.meaning.days_ago or 0)
            return self._piece(count, origin, self.today - timedelta(days))
        if not (row[index].has(Cue.AGO) or last.has(Cue.AGO)):
            return None
        if unit.meaning.days_long == MONTH:
            return self._piece(row[index], last, add_months(self.today, -int(units)), is_guess=units % 1 != 0)
        day = self.today - timedelta(int(units * unit.meaning.days_long))
        return self._piece(row[index], last, day, is_guess=unit.has(Cue.VAGUE))

    def _weekday(self, row: Row, index: int) -> Day | None:
        """As in "el lunes", "last Friday", "martes 3 de marzo"."""
        name_at = index + 1 if row[index].has(Cue.LAST) else index
        weekday = row.at(name_at).meaning.weekday
        if weekday is None:
            return None
        date_at = row.skip(name_at + 1, Cue.BREAK)
        if dated := self._with_month(row, date_at) or self._numeric(row, date_at) or self._day_alone(row, date_at):
            return replace(dated, start=row[index].start)
        following = row.at(name_at + 1)
        if self.numbers > 1 and (number := _day_of_month(row, name_at + 1)):  # "el viernes 6"
            numbered = self._latest_numbered(number)
            if numbered and numbered.weekday() == weekday:
                return self._piece(row[index], following, numbered)
        days_back = (self.today.weekday() - weekday) % 7
        if following.meaning.days_ago == WEEK:  # "el martes de la semana pasada"
            return self._piece(row[index], following, self.today - timedelta(self.today.weekday() + 7 - weekday))
        if following.has(Cue.BEFORE_LAST):
            return self._piece(row[index], following, self.today - timedelta((days_back or 7) + 7))
        if days_back == 0 and (name_at > index or following.has(Cue.LAST)):
            days_back = 7
        day = self.today - timedelta(days_back)
        return self._piece(row[index], following if following.has(Cue.LAST) else row[name_at], day, Cycle.WEEK)

    def _numeric(self, row: Row, index: int) -> Day | None:
        """As in "04/08", "2026-03-18"."""
        piece = row.at(index)
        if piece.shape is not Shape.DATE or row.at(index + 1).has(Cue.UNIT):  # "1/2 kilo"
            return None
        is_of_a_thing = (
            row.at(index + 1).has(Cue.OF) or row.at(index + 1).text == "off" or row.at(index + 1).meaning.category
        )
        if piece.text in _FRACTIONS and is_of_a_thing and not row.at(index - 1).has(Cue.ON_DAY, Cue.ON):  # "1/2 pollo"
            return None
        first, second, *rest = (int(part) for part in re.split(r"\D", piece.text))
        if first in YEARS:
            return self._piece(piece, piece, self._date(rest[0], second, first))
        year = _full_year(rest[0]) if rest else None
        day, month = (first, second) if self.day_first else (second, first)
        found = self._date(day, month, year) or self._date(month, day, year)
        return self._piece(piece, piece, found, None if year else Cycle.YEAR)

    def _with_month(self, row: Row, index: int) -> Day | None:
        """As in "28 de diciembre", "Dec 27th, 2025"."""
        if month := row.at(index).meaning.month:
            day_at = index + 2 if row.at(index + 1).has(Cue.THE) or row.at(index + 1).text in _SEPARATORS else index + 1
            day, end = _day_of_month(row, day_at), row.skip(day_at + 1, Cue.ORDINAL)
        elif day := _day_of_month(row, index):
            month_at = row.skip(index + 1, Cue.ORDINAL, Cue.OF)
            month_at += row.at(month_at).text in _SEPARATORS
            month, end = row.at(month_at).meaning.month, month_at + 1
            if row.at(index + 1).text == "del" and self.numbers > 2:  # "9 del 4"
                month = month or _whole_number(row, month_at)
            if month_at == index + 1 and self._is_day_after(row, month_at):
                return None
        if not (day and month and month <= 12):
            return None
        year, end = self._year(row, end)
        return self._piece(row[index], row[end - 1], self._date(day, month, year), None if year else Cycle.YEAR)

    def _is_day_after(self, row: Row, month_at: int) -> bool:
        """In "lunch 12 march 3", where months come first, the 12 is the price."""
        return not self.day_first and self.numbers == 2 and _day_of_month(row, month_at + 1) is not None

    def _year(self, row: Row, index: int) -> tuple[int | None, int]:
        joint = row.at(index)
        is_attached = joint.text in _SEPARATORS and joint.touches(row.at(index + 1))  # "5-mar-25"
        year_at = index + 1 if joint.has(Cue.OF) or joint.text in (",", *_SEPARATORS) else index
        year, written = _whole_number(row, year_at), row.at(year_at)
        if joint.has(Cue.OF) and isinstance(written, Number) and written.form is Form.MONEY:
            year = None if is_multiple(written.value, 100) else int(written.value)  # "de dos mil veinticinco"
        if year is not None and is_attached and year < 100:
            return 2000 + year, year_at + 1
        is_only_figure = self.numbers < (2 if row.before(index - 1, Cue.OF).meaning.day_of_month else 3)
        could_be_amount = not (is_attached or joint.has(Cue.OF)) and is_only_figure
        return (year, year_at + 1) if year in _LIKELY_YEARS and not could_be_amount else (None, index)

    def _day_alone(self, row: Row, index: int) -> Day | None:
        """As in "el 15", "on the 3rd", "todos los 5"."""
        lead = row.at(index)
        takes_lead = lead.has(*self.leads) and not lead.has(Cue.PERIODIC, Cue.PAYDAY, Cue.CLOSES)  # those stay words
        day_at = index + takes_lead
        if not (day := _day_of_month(row, day_at)):
            return None
        if takes_lead and (dated := self._with_month(row, day_at)):
            return replace(dated, start=lead.start)
        end, latest = row.skip(day_at + 1, Cue.ORDINAL), self._latest_numbered(day)
        if not self._is_a_day(row, day_at, end) or self._is_a_name(row, day_at, latest):
            return None
        found = self._piece(lead, row[end - 1], latest, Cycle.MONTH, is_guess=lead.has(Cue.VAGUE))
        return replace(found, meaning=Meaning(frequency=row[day_at].meaning.frequency))

    def _is_a_day(self, row: Row, day_at: int, end: int) -> bool:
        number, following = row[day_at], row.at(end)
        is_second_payday = _day_of_month(row, day_at) in _PAYDAYS and row.at(day_at - 1).has(Cue.AND)  # "los 15 y 30"
        is_led = row.at(day_at - (3 if is_second_payday else 1)).has(*self.leads)
        is_a_phrase = number.meaning.day_of_month == 31 or number.has(Cue.VAGUE)  # "a fin de mes"
        if end == day_at + 1 and isinstance(number, Number):  # no ordinal, and English says "the 20" of money
            return is_led and (self.day_first or Cue.ON_DAYS in self.leads)
        is_of_a_thing = following.is_noun and not (
            following.meaning.frequency or (is_led and following.meaning.category)
        )
        return (is_led or is_a_phrase or row.at(day_at + 1).text in _ENGLISH_ORDINALS) and not is_of_a_thing

    def _is_a_name(self, row: Row, day_at: int, day: date | None) -> bool:
        """As in "el aguinaldo del 18", unless that day has only just passed."""
        follows_a_noun = row.at(day_at - 1).has(Cue.OF) and row.at(day_at - 2).is_noun and Cue.ON_DAYS not in self.leads
        return follows_a_noun and day is not None and (self.today - day).days > _RECENT

    def _latest_numbered(self, day: int) -> date | None:
        this_month = self.today.year * 12 + self.today.month - 1
        months = (divmod(this_month - back, 12) for back in range(3))
        return self._latest((year, month + 1, day) for year, month in months)

    def _date(self, day: int, month: int, year: int | None) -> date | None:
        if year is not None:
            return _valid_date(year, month, day) if year in YEARS else None
        return self._latest((self.today.year - back, month, day) for back in range(_LEAP_GAP + 1))

    def _latest(self, newest_first: Iterable[tuple[int, int, int]]) -> date | None:
        days = (_valid_date(*parts) for parts in newest_first)
        return next((day for day in days if day and day <= self.today), None)

    def _piece(
        self, first: Piece, last: Piece, day: date | None, cycle: Cycle | None = None, *, is_guess: bool = False
    ) -> Day:
        """A date that does not exist becomes a guess at today."""
        return Day(start=first.start, end=last.end, day=day or self.today, is_guess=is_guess or not day, cycle=cycle)


def _not_of_days(row: Row, index: int) -> Piece | None:
    """With no day after them, "every" says nothing of a schedule, nor "cobró el" of a payday."""
    word = row[index]
    expects_day = word.has(Cue.ON_DAY, Cue.ON_DAYS) and not word.meaning.frequency
    if not expects_day or isinstance(row.after(index, Cue.THE), Day | Number):
        return None
    return replace(word, meaning=replace(word.meaning, cues=word.meaning.cues - {Cue.PERIODIC, Cue.PAYDAY}))


def _origin(row: Row, index: int) -> Piece | None:
    """The day that "3 days before yesterday" counts back from."""
    if row.at(index).text == "antes de ayer":  # a phrase of its own
        return replace(row[index], meaning=Meaning(days_ago=1))
    is_before = row.at(index).text in ("before", "antes de") and row.at(index + 1).meaning.days_ago is not None
    return row[index + 1] if is_before else None


def _full_year(written: int) -> int:
    return 2000 + written if written < 100 else written


def _valid_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _day_of_month(row: Row, index: int) -> int | None:
    day = row.at(index).meaning.day_of_month or _whole_number(row, index)
    return day if day and day <= 31 else None


def _whole_number(row: Row, index: int) -> int | None:
    number, following = row.at(index), row.at(index + 1)
    is_measured = (
        following.has(Cue.UNIT, Cue.HEADS, Cue.INSTALMENTS) and not following.has(Cue.ORDINAL)
    ) or is_currency_word(following)
    if not isinstance(number, Number) or not number.is_bare or is_measured or row.at(index - 1).text == "$":
        return None
    return int(number.value)
