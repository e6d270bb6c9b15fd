from bot.tools.money.common import reads, writes
from bot.tools.registry import Data, ToolContext
from finance import journal
from finance.api.shapes import GoalShape
from finance.fields import Name
from finance.inputs import Addition, NewGoal
from finance.planning import goals


class NamedAddition(Addition):
    name: Name | None = None


@writes()
def set_goal(context: ToolContext, given: NewGoal) -> Data:
    """Create or change a savings goal. Makes no entry."""
    return {"goal": GoalShape.of(context, goals.set_goal(context, given))}


@writes()
def add_to_goal(context: ToolContext, given: NamedAddition) -> Data:
    """Mark money as set aside for a goal. Makes no entry."""
    goal = goals.require(context.book, given.name)
    goals.add_to(context, goal, given.amount_minor)
    return {"added_minor": given.amount_minor, "goal": GoalShape.of(context, goal)}


@writes()
def remove_goal(context: ToolContext, name: Name | None = None) -> Data:
    """Remove a goal."""
    journal.remove(context, goal := goals.require(context.book, name))
    return {"name": goal.name}


@reads()
def ask_goal_status(context: ToolContext, name: Name | None = None) -> Data:
    """Each goal's percent, what it lacks, and what that takes each month."""
    found = [goals.require(context.book, name)] if name else context.book.goals.live()
    return {"goals": [GoalShape.of(context, goal) for goal in found]}
