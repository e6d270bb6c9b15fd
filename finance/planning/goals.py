"""Savings goals. An addition marks money as set aside, and makes no entry."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Sum
from django.utils.translation import gettext as _

from accounts.errors import Invalid, NotFound
from finance import journal, names
from finance.access import Access
from finance.inputs import GoalPatch, NewGoal
from finance.models import Book, Goal, GoalAddition
from finance.money import plan_amount
from finance.periods import on_day

_DAYS_OF_GRACE = 31  # many save once a month


@dataclass(frozen=True)
class Progress:
    saved_minor: int
    remaining_minor: int
    percent: int  # rounded down, so that 100 means reached
    per_month_minor: int | None  # None with no date


def progress(goal: Goal, today: date) -> Progress:
    saved = goal.additions.live().aggregate(saved=Sum("amount_minor", default=0))["saved"]
    remaining = max(goal.target_minor - saved, 0)
    per_month = -(-remaining // _months_until(today, goal.target_date)) if goal.target_date else None
    # A goal that was only named, in onboarding, has a target of 0 until it is given one.
    return Progress(saved, remaining, saved * 100 // goal.target_minor if goal.target_minor else 0, per_month)


def behind_by(goal: Goal, today: date) -> int:
    """How much less it holds than steady saving would have, from the day it was set to its date."""
    began = journal.created_on(goal.book, goal)
    if not (began and goal.target_date and began < goal.target_date) or (today - began).days < _DAYS_OF_GRACE:
        return 0
    expected = goal.target_minor * (min(today, goal.target_date) - began).days // (goal.target_date - began).days
    return max(expected - progress(goal, today).saved_minor, 0)


def require(book: Book, name: str | None) -> Goal:
    """The goal of this name, or with none the only goal."""
    known = {goal.folded_name: goal for goal in book.goals.live()}
    if not name and len(known) > 1:
        raise Invalid("Say which goal.", field="name", reason="which", options=[goal.name for goal in known.values()])
    if goal := names.match_near(name, known) if name else next(iter(known.values()), None):
        return goal
    raise NotFound("This book has no such goal.", field="name", what="goal")


def set_goal(access: Access, given: NewGoal) -> Goal:
    """Create the goal, or change the one of exactly this name."""
    if existing := access.book.goals.live().filter(folded_name=names.fold(given.name)).first():
        return change(access, existing, given.model_copy(update={"name": None}))
    if given.target_minor is None:
        raise Invalid("A new goal needs a target.", field="target_minor", reason="no_amount")
    return journal.create(access, Goal(book=access.book, **_checked(access, given, date_was=None)))


def change(access: Access, goal: Goal, patch: GoalPatch) -> Goal:
    return journal.update(access, goal, **_checked(access, patch, date_was=goal.target_date))


def add_to(access: Access, goal: Goal, amount_minor: int) -> Goal:
    plan_amount(amount_minor, access.book.currency, field="amount_minor", signed=True)
    if progress(goal, access.today).saved_minor + amount_minor < 0:
        raise Invalid(_("That is more than the goal holds."), field="amount_minor", reason="more_than_saved")
    journal.create(access, GoalAddition(goal=goal, amount_minor=amount_minor, date=access.today))
    return goal


def _checked(access: Access, patch: GoalPatch, *, date_was: date | None) -> dict[str, object]:
    changes = patch.changes()
    if patch.name:
        changes["name"] = names.clean(patch.name, field="name")
    if patch.target_minor is not None:
        plan_amount(patch.target_minor, access.book.currency, field="target_minor")
    if patch.target_date and patch.target_date != date_was and patch.target_date < access.today:
        raise Invalid(_("The goal's date has passed."), field="target_date")
    return changes


def _months_until(today: date, target: date) -> int:
    """Whole months, and at least one."""
    months = (target.year - today.year) * 12 + target.month - today.month
    return max(months - (on_day(today, today.day, months) > target), 1)
