"""Wording for budgets and goals."""

from bot.replies.voice import Data, Voice, bullets, capitalised


def name(voice: Voice, budget: Data) -> str:
    if budget["is_variable_cap"]:
        return voice.say("budget.cap")
    return voice.say(f"budget.{budget['period']}", of=voice.say("budget.of", **budget) if budget["category"] else "")


def percent_used(budget: Data) -> int:
    return int(100 * budget["spent_minor"] // budget["limit_minor"]) if budget["limit_minor"] else 0


def standing(voice: Voice, budget: Data, *, warns: bool = False) -> str:
    remaining = budget["remaining_minor"]
    figures = {
        "percent": percent_used(budget),
        "budget": name(voice, budget),
        "limit": voice.amount(budget, "limit_minor"),
        "amount": voice.minor(abs(remaining)),
    }
    if remaining < 0:
        return voice.say("budget.over", **figures)
    text = voice.say("nudge.budget_and_left" if warns else "budget.left", **figures)
    if remaining and budget["days_left"] > 1:
        text += voice.say("budget.per_day", amount=voice.amount(budget, "per_day_minor"), days=budget["days_left"])
    if budget["unconverted"]:
        text += voice.say("budget.apart", amounts=voice.join([voice.amount(each) for each in budget["unconverted"]]))
    return f"{text}."


def was_set(voice: Voice, data: Data) -> str:
    (budget,) = data["budgets"]
    text = voice.say("budget.set", budget=name(voice, budget), amount=voice.amount(budget))
    text += voice.say("budget.rolls_over") if budget["rollover"] else ""
    return f"{text}\n{standing(voice, budget)}" if budget["spent_minor"] or budget["carried_minor"] else text


def cap_was_set(voice: Voice, data: Data) -> str:
    return voice.say(
        "budget.cap_set", amount=voice.amount(data, "variable_cap_minor"), month=voice.month(data["effective_month"])
    )


def removed(voice: Voice, data: Data) -> str:
    return "\n".join(voice.say("budget.removed", budget=name(voice, each)) for each in data["removed"])


def goal_was_set(voice: Voice, data: Data) -> str:
    return voice.say("goal.set", goal=_goal(voice, data["goal"]))


def added_to_goal(voice: Voice, data: Data) -> str:
    key = "goal.added" if data["added_minor"] > 0 else "goal.taken"
    return voice.say(key, amount=voice.minor(abs(data["added_minor"])), goal=_goal(voice, data["goal"]))


def goal_status(voice: Voice, data: Data) -> str:
    lines = [_goal(voice, goal) for goal in data["goals"]]
    return bullets(voice.say("goal.title"), lines) if lines else voice.say("goal.none")


def _goal(voice: Voice, goal: Data) -> str:
    figures = {each: voice.amount(goal, f"{each}_minor") for each in ("saved", "target", "remaining")}
    key = "goal.progress" if goal["remaining_minor"] else "goal.reached" if goal["target_minor"] else "goal.open"
    text = voice.say(key, **goal, **figures)
    if goal["per_month_minor"]:
        text += voice.say(
            "goal.pace", amount=voice.amount(goal, "per_month_minor"), date=voice.date(goal["target_date"])
        )
    return capitalised(text)
