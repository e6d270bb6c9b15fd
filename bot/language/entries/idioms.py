"""Turns of phrase that change what an entry's words would otherwise mean."""

from bot.language.pieces import Day, Number, Row
from bot.language.words.cues import DETERMINERS, VERBS, Cue

_LOOK_AHEAD = (Cue.PLAN, Cue.OWED, Cue.DUE, Cue.PAYDAY, Cue.PRICE)


def past_days(clause: Row) -> list[Day]:
    """The Saturday of "entradas para el sábado" is the coming one, and dates nothing."""
    days = ((day, clause.before(index, Cue.THE)) for index, day in enumerate(clause) if isinstance(day, Day))
    return [day for day, lead in days if not (day.cycle and lead.has(Cue.UNTIL, Cue.OWED, Cue.DUE))]


def days_in_passing(aside: Row, main: Row) -> list[Day]:
    """The days of another clause that date the entry, as that of "me paga el viernes" does not."""
    is_an_afterthought = aside[0].start > main[0].start and bool(aside.unknown_words) and not aside.has(*VERBS)
    is_of_something_else = is_an_afterthought or aside.has(*_LOOK_AHEAD)
    return [day for day in past_days(aside) if not (is_of_something_else and (day.cycle or aside.has(Cue.PLAN)))]


def has_unread_date(row: Row) -> bool:
    """Whether words are left that speak of a day: "a few days ago", "two days before Friday"."""
    for index, piece in enumerate(row):
        is_offset = row.at(index + 1).has(Cue.AGO, Cue.OFFSET, Cue.FROM) or row.at(index - 2).has(Cue.AGO)
        has_day = any(isinstance(row.at(index + step), Number) for step in (-2, -1, 1))
        has_day |= isinstance(row.before(index, Cue.OF), Day) and row.at(index - 1).has(Cue.OF)  # "a Friday of May"
        if (piece.meaning.days_long and is_offset) or (piece.meaning.month and has_day):
            return True
    return False


def is_more_of_the_same(clause: Row) -> bool:
    """As in "y otro de 3000" and "and 14 yesterday"."""
    has_own_subject = any(not noun.has(Cue.ANOTHER) for noun in clause.nouns)
    return clause.at(0).has(Cue.AND) and not has_own_subject and (clause.has(Cue.ANOTHER) or bool(clause.all(Day)))


def is_sent_by_someone(row: Row) -> bool:
    """As in "transferencia de Juan" and "transfer from mom"."""
    index = row.find(Cue.MOVE)
    if index is None or not (row[index].text.endswith(" de") or row.at(index + 1).has(Cue.FROM)):
        return False
    sender = row.after(index, Cue.FROM, *DETERMINERS)
    return sender.is_unknown or sender.has(Cue.PERSON, Cue.PAYER)


def is_split_with_one(row: Row) -> bool:
    """As in "split it with Kate" and "Sam and I split it"."""
    with_at, self_at = row.find(Cue.WITH), row.find(Cue.SELF)
    if self_at is not None and row.at(self_at - 1).has(Cue.AND):
        company = Row(row[:self_at]).nouns
    else:
        company = [] if with_at is None else Row(row[with_at:]).nouns
    return len(company) == 1 and not company[0].text.endswith("s") and not row.has(Cue.PAY)
