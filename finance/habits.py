"""How steadily someone keeps their book, and the mood that the assistant takes from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from django.db.models import Count

from finance import periods
from finance.access import Access
from finance.planning import budgets
from finance.planning.settling import AUTOMATIC

_NOT_TYPED = (AUTOMATIC, "import")
_FIRST_LOOK_DAYS = 60
_WORRYING_PERCENT = 90
_EASY_PERCENT = 25
_LONG_STREAK = 7
_BUSY_WEEK = 10


class Mood(StrEnum):
    DOWN = "down"
    NEUTRAL = "neutral"
    UP = "up"


@dataclass(frozen=True)
class Habits:
    streak_days: int
    entries_this_week: int
    budget: budgets.Status | None

    @property
    def mood(self) -> Mood:
        spent, limit = (self.budget.spent.amount.minor, self.budget.limit_minor) if self.budget else (0, 0)
        if self.budget and 100 * spent > _WORRYING_PERCENT * limit:
            return Mood.DOWN
        is_easy = 100 * spent < _EASY_PERCENT * limit
        is_steady = self.streak_days >= _LONG_STREAK or self.entries_this_week >= _BUSY_WEEK
        return Mood.UP if is_easy or is_steady else Mood.NEUTRAL


def of(access: Access) -> Habits:
    book, today = access.book, access.today
    week = periods.week_of(today, book.week_start)
    by_day = _entries_by_day(access, _FIRST_LOOK_DAYS)
    statuses = budgets.statuses(book, budgets.in_force(book, today), today)
    return Habits(_streak(access, by_day), sum(count for day, count in by_day.items() if day in week), _main(statuses))


def streak(access: Access) -> int:
    """Consecutive local days with an entry of their own. Today's being still to come breaks nothing."""
    return _streak(access, _entries_by_day(access, _FIRST_LOOK_DAYS))


def _streak(access: Access, by_day: dict[date, int], looked_back: int = _FIRST_LOOK_DAYS) -> int:
    last, days = access.today if access.today in by_day else access.today - periods.DAY, 0
    while last - timedelta(days) in by_day:
        days += 1
    return days if days < looked_back else _streak(access, _entries_by_day(access, looked_back * 8), looked_back * 8)


def _entries_by_day(access: Access, days: int) -> dict[date, int]:
    since = access.today - timedelta(days)
    own = access.book.entries.live().filter(author=access.user, date__range=(since, access.today))
    return dict(own.exclude(source__in=_NOT_TYPED).order_by().values_list("date").annotate(Count("pk")))


def _main(statuses: Sequence[budgets.Status]) -> budgets.Status | None:
    """The most used of the overall budgets, or with none of those, of the rest."""
    overall = [each for each in statuses if not each.budget.category_id] or statuses
    return max(overall, key=lambda each: each.share_used, default=None)
