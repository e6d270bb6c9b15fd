"""Wording for recurring entries, the forecast and "can I afford it?"."""

from bot.messages import Action, Reply
from bot.replies import budgets, entries
from bot.replies.voice import Data, Voice, bullets, capitalised

_FLOWS_SHOWN = 8


def recurring_was_set(voice: Voice, data: Data) -> str:
    rule = data["recurring"]
    text = voice.say("recurring.set", rule=_rule(voice, rule))
    if not rule["next_date"]:
        return text
    key = "recurring.will_record" if rule["auto_record"] else "recurring.will_ask"
    return f"{text} {voice.say(key, day=voice.day(rule['next_date']))}"


def recurring(voice: Voice, data: Data) -> str:
    if not data["recurring"]:
        return voice.say("recurring.none")
    text = voice.say("recurring.expenses", total=voice.total(data["monthly_expenses"]))
    if any(rule["type"] == "INCOME" for rule in data["recurring"]):
        text += voice.say("recurring.income", total=voice.total(data["monthly_income"]))
    return bullets(text, (_rule(voice, rule) for rule in data["recurring"]))


def settled(voice: Voice, data: Data) -> str:
    if data["paid"]:
        return entries.recorded(voice, data)
    return voice.say("recurring.skipped", name=data["name"], day=voice.date(data["due_on"]))


def reminder(voice: Voice, rule: Data, due_on: str) -> Reply:
    """Its buttons name the rule and the date, so they still work days later."""
    key = "recurring.did_it_arrive" if rule["type"] == "INCOME" else "recurring.did_you_pay"
    text = voice.say(key, name=rule["description"], amount=voice.amount(rule), day=voice.day(due_on))
    paid = Action.PAID.button(voice.say("button.paid"), rule["id"], due_on)
    return Reply(text, (paid, Action.SKIP.button(voice.say("button.skip"), rule["id"], due_on)), awaiting_input=True)


def forecast(voice: Voice, data: Data) -> str:
    lowest, end = data["lowest"], data["days"][-1]
    figures = {
        "now": voice.amount(data, "opening_minor"),
        "end": voice.amount(end, "balance_minor"),
        "days": len(data["days"]),
    }
    text = voice.say("forecast.outlook", **figures)
    key = "forecast.below_zero" if lowest["balance_minor"] < 0 else "forecast.lowest"
    text += voice.say(key, amount=voice.amount(lowest, "balance_minor"), day=voice.day(lowest["date"]))
    flows = (
        f"{capitalised(each['name'])}: {voice.amount(each)}, {voice.day(each['due_date_iso'])}"
        for each in data["flows"][:_FLOWS_SHOWN]
    )
    return f"{bullets(text, flows)}\n{voice.say('forecast.caveat')}"


def verdict(voice: Voice, data: Data) -> str:
    lines = [voice.say("afford.yes" if data["affordable"] else "afford.no", amount=voice.amount(data))]
    lines += [budgets.standing(voice, each) for each in data["budgets"]]
    figures = {"bank": voice.amount(data, "bank_minor"), "after": voice.amount(data, "bank_after_minor")}
    key = "afford.bank_and_bills" if data["obligations_minor"] else "afford.bank"
    lines.append(voice.say(key, due=voice.amount(data, "obligations_minor"), **figures))
    lines += [voice.say("afford.no_rate")] if "obligation_without_rate" in data["reasons"] else []
    return "\n".join(lines)


def _rule(voice: Voice, rule: Data) -> str:
    often = voice.say(
        f"frequency.{rule['frequency']}", day=rule["day_of_month"], weekday=voice.weekday(rule["starts_on"])
    )
    return f"{capitalised(rule['description'])}: {'+' if rule['type'] == 'INCOME' else ''}{voice.amount(rule)} {often}"
