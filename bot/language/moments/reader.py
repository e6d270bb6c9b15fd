"""Each reader takes one phrase of time at an index, and gives what it says and the index after it."""

import re
from dataclasses import dataclass
from datetime import date

from bot.language.durations import YEARS
from bot.language.moments.terms import Terms
from bot.language.moments.when import LAST, Clock, When
from bot.language.tokens import Shape

Read = tuple[When, int] | None

_CLOCK = re.compile(r"(\d{1,2})[:.](\d\d)(?::00)?")
_LIKELY_YEARS = range(2000, YEARS.stop)
_MOST_UNITS = 1000
_MOST_YEARS = 50
_SHORTEST_WEEKDAY = 5  # letters; "sat" and "dom" are days only after "on" or "el"
_NO_SUCH_DAY = When(days_of_month=(30,), month=2)


@dataclass(frozen=True)
class Reader:
    terms: Terms
    day_first: bool

    def read(self, index: int) -> Read:
        readers = (self._ahead, self._interval, self._weekday, self._date, self._clock, self._day_alone, self._named)
        return next(filter(None, (reader(index) for reader in readers)), None)

    def _named(self, index: int) -> Read:
        """As in "pasado mañana", "every night", "a fin de mes"."""
        index = self.terms.skip(index, "lead")
        term = self.terms.at(index)
        if term.has("adjective") and not self._is_an_adverb(index):
            return None
        said = When(
            ahead=_counted(term.tags["ahead"]) if term.has("ahead") else None,
            repeats=_counted(term.tags["repeats"]) if term.has("repeats") else None,
            weekdays=tuple(map(int, term.tags.get("weekdays", "").split())),
            days_of_month=tuple(map(int, term.tags.get("days_of_month", "").split())),
            clocks=(Clock(int(term.tags["hour"]), is_exact=True),) if term.has("hour") else (),
            part_of_day=term.value("part_of_day"),
        )
        return (said, index + 1) if said != When() else None

    def _is_an_adverb(self, index: int) -> bool:
        """As in "pay rent monthly", and not in "the monthly pass"."""
        following = self.terms.at(index + 1)
        is_last = following.shape in (None, Shape.MARK) or following.has("at", "lead", "about", "manners", "starting")
        return is_last and not self.terms.at(index - 1).has("filler")

    def _ahead(self, index: int) -> Read:
        """As in "en 10 minutos más", "in an hour and a half", "3 days from now"."""
        is_led = self.terms.at(index).has("in")
        if not (length := self._length(index + is_led)):
            return None
        ahead, end = length
        is_followed = self.terms.at(end).has("later")
        if is_led and ahead[0] == "hour" and (rest := self._length(self.terms.skip(end, "and"))):
            ahead, end = (("minute", ahead[1] * 60 + rest[0][1]), rest[1]) if rest[0][0] == "minute" else length
        is_plain = is_led or (is_followed and not self.terms.at(end).has("later_if_led"))
        return (When(ahead=ahead), self.terms.skip(end, "later")) if is_plain else None

    def _interval(self, index: int) -> Read:
        """As in "cada 2 horas", "every month"."""
        if not self.terms.at(index).has("every", "every_other"):
            return None
        if length := self._length(index + 1):
            return When(repeats=length[0]), length[1]
        unit = self.terms.at(index + 1).tags.get("unit")
        if unit == "day" and self._day_of_month(index + 2) and (self.day_first or self.terms.at(index + 3).has("of")):
            return None  # "cada día 3" is monthly
        return (When(repeats=(unit, 1 + self.terms[index].has("every_other"))), index + 2) if unit else None

    def _length(self, index: int) -> tuple[tuple[str, int], int] | None:
        term, unit = self.terms.at(index), self.terms.at(index + 1).tags.get("unit")
        if minutes := term.value("minutes"):
            return ("minute", minutes), index + 1
        count = term.value("number")
        if not (count and unit) or count > (_MOST_YEARS if unit == "year" else _MOST_UNITS):
            return None
        if unit == "hour" and self.terms.at(index + 2).value("past") == 30:
            return ("minute", count * 60 + 30), index + 3
        return (unit, count), index + 2

    def _weekday(self, index: int) -> Read:
        """As in "el próximo lunes", "los martes", "el martes 24", "Monday to Friday", "the first Friday"."""
        terms = self.terms
        at = terms.skip(index, "lead", "next", "every", "every_other", "each_of", "from")
        week = terms.at(at).value("week_of_month")
        at += week is not None
        name = terms.at(at)
        is_placed = at > index or terms.at(at - 1).has("remind", "alert", "and") or terms.at(at + 1).has("at")
        if (first := name.value("weekday")) is None or not (is_placed or len(name.text) >= _SHORTEST_WEEKDAY):
            return None
        leads, end, days = Terms(terms[index:at]), at + 1, [first]
        if terms.at(end).has("through") and (last := terms.at(end + 1).value("weekday")) is not None:
            days, end = [(first + step) % 7 for step in range((last - first) % 7 + 1)], end + 2
        elif leads.find("from") is not None:
            return None
        is_plural = name.has("plural") or len(days) > 1 or leads.find("every", "each_of") is not None
        repeats = ("week", 2) if leads.find("every_other") is not None else ("week", 1) if is_plural else None
        is_next = leads.find("next") is not None or terms.at(end).has("next_after")
        said = When(weekdays=tuple(days), week_of_month=week, repeats=repeats, skips_today=is_next or None)
        is_numbered = self._day_of_month(end) and not (repeats or self._date(end) or terms.at(end + 1).has("oclock"))
        if is_numbered and (end + 1 == len(terms) or terms.at(end + 1).has("at", "comma", "ordinal")):
            return When(days_of_month=(int(terms[end].tags.get("number", 1)),)), terms.skip(end + 1, "ordinal")
        return said, terms.skip(end, "next_after")

    def _date(self, index: int) -> Read:
        """As in "el 5 de marzo", "March 5th, 2027", "25/12"."""
        terms = self.terms
        at = terms.skip(index, "lead", "every")
        yearly = When(repeats=("year", 1)) if Terms(terms[index:at]).find("every") is not None else When()
        if terms.at(at).shape is Shape.DATE and not terms.at(at + 1).has("of", "unit"):
            return self._numeric(terms[at].text), at + 1
        if month := terms.at(at).value("month"):
            day_at = terms.skip(at + 1, "lead")
            day, end = self._day_of_month(day_at), terms.skip(day_at + 1, "ordinal")
        else:
            month_at = terms.skip(at + 1, "ordinal", "of")
            day, month, end = self._day_of_month(at), terms.at(month_at).value("month"), month_at + 1
        if not (day and month):
            return None
        year_at = terms.skip(end, "of", "comma")
        if (year := terms.at(year_at).value("number")) in _LIKELY_YEARS and not terms.at(year_at + 1).has("money"):
            return _dated(day, month, year), year_at + 1
        return _dated(day, month, None).joined(yearly) or _NO_SUCH_DAY, end

    def _numeric(self, text: str) -> When:
        first, second, *rest = (int(part) for part in re.split(r"\D", text))
        if first > LAST and rest:
            return _dated(rest[0], second, first)
        day, month = (first, second) if (self.day_first and second <= 12) or first > 12 else (second, first)
        return _dated(day, month, (rest[0] if rest[0] >= 100 else 2000 + rest[0]) if rest else None)

    def _day_alone(self, index: int) -> Read:
        """As in "el 15", "on the 3rd", "todos los 5 y 20"."""
        terms = self.terms
        at = terms.skip(index, "lead", "every", "each_of", "day_word")
        if not (day := self._day_of_month(at)):
            return None
        leads, end, days = Terms(terms[index:at]), terms.skip(at + 1, "ordinal"), [day]
        is_ordinal = end > at + 1 or terms[at].has("day_of_month")
        while terms.at(end).has("and", "comma") and (another := self._day_of_month(terms.skip(end + 1, "lead"))):
            days, end = [*days, another], terms.skip(terms.skip(end + 1, "lead") + 1, "ordinal")
        is_monthly = leads.find("every") is not None
        says_monthly = "month 1" in (terms.at(end).tags.get("repeats"), terms.at(index - 1).tags.get("repeats"))
        # "Los 20" and "the 20" are more often money.
        is_a_day = is_monthly or says_monthly or leads.find("day_lead", "day_word") is not None or is_ordinal
        end += terms.at(end).has("of_the_month")
        if not (leads and (is_a_day or (terms.at(end).has("comma") and terms.find("same_day")))):
            return None
        return When(days_of_month=tuple(days), repeats=("month", 1) if is_monthly else None), end

    def _day_of_month(self, index: int) -> int | None:
        term = self.terms.at(index)
        day = term.value("day_of_month") or (None if term.has("article") else term.value("number"))
        is_measured = self.terms.at(index + 1).has("money", "unit", "percent", "meridiem")
        return day if day and day <= LAST and not is_measured else None

    def _clock(self, index: int) -> Read:
        """As in "a las 8 y media", "at 3pm", "18:30"."""
        terms = self.terms
        at = terms.skip(index, "at")
        early, at = self._minutes_first(at)
        term, end = terms.at(at), at + 1
        if written := _CLOCK.fullmatch(term.text):
            hour, minute = int(written[1]), int(written[2])
        elif (number := term.value("number")) is not None and not term.has("no_hour"):
            hour, (minute, end) = number, self._minutes(end)
        else:
            return None
        half = terms.at(end).value("meridiem")
        follows_a_day = terms.at(index - 1).has("ahead", "weekday", "month") or hour > 12  # "estudiar 2 horas" is none
        is_plain = at > index or term.shape is Shape.CLOCK or half is not None
        is_plain |= follows_a_day and terms.at(end).has("oclock") and terms.at(end).text != "horas"
        if not is_plain or hour > 24 or minute > 59 or terms.at(end).has("money", "percent"):
            return None
        is_exact = half is not None or hour > 12 or term.text.startswith("0")
        hour = hour % 12 + half if half is not None and hour <= 12 else hour % 24
        hour, minute = divmod((hour * 60 + minute + early) % 1440, 60)
        clock = Clock(hour or 12 * (not is_exact), minute, is_exact)
        return When(clocks=(clock,)), terms.skip(end, "meridiem", "oclock")

    def _minutes_first(self, index: int) -> tuple[int, int]:
        """As in "quarter past eight" and "10 para las 8". Gives them, and the index of the hour."""
        term, link = self.terms.at(index), self.terms.at(index + 1)
        count = term.value("fraction") or (None if term.has("article") else term.value("number"))
        is_a_day = self.terms.at(index - 1).has("day_lead", "month")  # "el 10 para las 8"
        has_an_hour = self.terms.at(index + 2).has("number") and not self.terms.at(index + 2).has("no_hour")
        if count and count <= 30 and count % 5 == 0 and link.has("sign") and has_an_hour and not is_a_day:
            return count * int(link.tags["sign"]), index + 2
        return 0, index

    def _minutes(self, index: int) -> tuple[int, int]:
        term, count = self.terms.at(index), self.terms.at(index + 1).value("number")
        if (past := term.value("past")) is not None:
            return past, index + 1
        if count and term.has("plus", "minus") and not self.terms.at(index + 2).has("money"):
            return -count if term.has("minus") else count, index + 2
        return 0, index


def _counted(text: str) -> tuple[str, int]:
    unit, count = text.split()
    return unit, int(count)


def _dated(day: int, month: int, year: int | None) -> When:
    if year and year not in YEARS:
        return _NO_SUCH_DAY
    try:
        whole = date(year or 2000, month, day)
    except ValueError:
        return _NO_SUCH_DAY
    return When(day=whole) if year else When(days_of_month=(day,), month=month)
