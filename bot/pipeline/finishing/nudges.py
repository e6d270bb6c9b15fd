"""Remarks on a budget, a goal or a streak. They ride on the reply to an entry, and are never a message of their own."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from django.utils import timezone

from accounts.models import User
from accounts.persona import Notifications
from bot.messages import Kind
from bot.models import Nudge, NudgeKind, OutboundStatus
from bot.pipeline.turn import Turn
from bot.replies import budgets
from bot.replies.manner import Manner
from bot.replies.voice import Data
from bot.results import ToolResult
from finance import habits
from finance.planning import goals


class _Level(NamedTuple):
    budget_percent: int  # each is the least that is worth a remark
    goal_percent: int
    streak_days: int
    patience: int  # multiplies the waits


_LEVELS: dict[str, _Level] = {
    Notifications.LIGHT: _Level(90, 90, 7, patience=2),
    Notifications.MEDIUM: _Level(80, 50, 3, patience=1),
    Notifications.INTENSE: _Level(70, 0, 2, patience=1),
}
_WAIT = timedelta(hours=24)
_BUDGET_WAIT = timedelta(hours=5)
_KEPT = timedelta(days=7)


class Remark(NamedTuple):
    text: str
    merging: tuple[str, str] | None = None  # a line that the reply may have, and what says both it and this

    def added_to(self, reply: str) -> str:
        return reply.replace(*self.merging) if self.merging and self.merging[0] in reply else f"{reply}\n{self.text}"


def next_due(turn: Turn, results: Sequence[ToolResult]) -> tuple[Remark | None, Manner]:
    """Call it inside the turn's commit, so that a nudge counts only if its reply goes into the outbox."""
    manner, level = turn.manner, _LEVELS.get(turn.user.notifications)
    entries = [result for result in results if result.data.get("stored") and "month_spending" in result.data]
    if not (level and entries) or turn.message.kind == Kind.DUE or turn.message.in_group:
        return None, manner
    if budget := _most_used_budget(level, entries):
        # A reply always says by how much a budget is over, and that is no time for a word on a streak.
        is_due = budget["remaining_minor"] >= 0 and _claim(turn, NudgeKind.BUDGET)
        return _warning(turn, budget) if is_due else None, manner
    # The rest cost queries, and change little within a day, so only the day's first entry looks at them.
    if manner.nudges_checked_on == (today := turn.today.isoformat()):
        return None, manner
    kind, text = _on_the_streak_or_a_goal(turn, level)
    if text and not _claim(turn, kind):
        return None, manner
    return Remark(text) if text else None, replace(manner, nudges_checked_on=today)


def purge_expired() -> None:
    Nudge.objects.filter(created_at__lt=timezone.now() - _KEPT).delete()


def must_wait(user: User, kind: NudgeKind) -> bool:
    """A budget warning waits only for another; any other nudge waits for all. The pulse's remarks count too."""
    wait = (_BUDGET_WAIT if kind == NudgeKind.BUDGET else _WAIT) * _LEVELS[user.notifications].patience
    recent = user.nudges.filter(created_at__gt=timezone.now() - wait)
    recent = recent.filter(kind=kind) if kind == NudgeKind.BUDGET else recent
    return recent.exclude(message__replies__status=OutboundStatus.FAILED).exists()


def note(turn: Turn, kind: NudgeKind) -> None:
    Nudge.objects.create(user=turn.user, kind=kind, message=turn.message)


def _claim(turn: Turn, kind: NudgeKind) -> bool:
    if must_wait(turn.user, kind):
        return False
    note(turn, kind)
    return True


def _most_used_budget(level: _Level, entries: Sequence[ToolResult]) -> Data | None:
    touched = [each for entry in entries if entry.data.get("type") == "EXPENSE" for each in entry.data["budgets"]]
    worrying = [each for each in touched if budgets.percent_used(each) >= level.budget_percent]
    return max(reversed(worrying), key=budgets.percent_used, default=None)  # a later report is the truer one


def _warning(turn: Turn, budget: Data) -> Remark:
    voice = turn.voice
    alone = voice.say("nudge.budget", percent=budgets.percent_used(budget), budget=budgets.name(voice, budget))
    return Remark(alone, merging=(budgets.standing(voice, budget), budgets.standing(voice, budget, warns=True)))


def _on_the_streak_or_a_goal(turn: Turn, level: _Level) -> tuple[NudgeKind, str]:
    """When both are worth a remark, they take turns. When neither is, the text is empty."""
    streak, goal = _on_the_streak(turn, level), _on_a_goal(turn, level)
    if streak and goal:
        last = turn.user.nudges.exclude(kind=NudgeKind.BUDGET).order_by("pk").last()
        is_the_goals_turn = bool(last and last.kind == NudgeKind.STREAK)
    else:
        is_the_goals_turn = bool(goal)
    return (NudgeKind.GOAL, goal) if is_the_goals_turn else (NudgeKind.STREAK, streak)


def _on_the_streak(turn: Turn, level: _Level) -> str:
    days = habits.streak(turn.tool_context())
    return turn.voice.say("nudge.streak", days=days) if days >= level.streak_days else ""


def _on_a_goal(turn: Turn, level: _Level) -> str:
    open_goals = [(goals.progress(goal, turn.today), goal) for goal in turn.book.goals.live()]
    near = [pair for pair in open_goals if pair[0].remaining_minor and pair[0].percent >= level.goal_percent]
    if not near:
        return ""
    progress, goal = max(near, key=lambda pair: pair[0].percent)
    return turn.voice.say("nudge.goal", name=goal.name, amount=turn.voice.minor(progress.remaining_minor))
