"""Wording for totals, lists and comparisons."""

from datetime import date, timedelta

from bot.replies import budgets, entries
from bot.replies.voice import Data, Voice, bullets, capitalised


def month_so_far(voice: Voice, data: Data) -> str:
    is_current = data["month"] == f"{voice.today:%Y-%m}"
    key = "spending.this_month" if is_current else "spending.other_month"
    if not (data["total_minor"] or data["unconverted"]):
        key += "_nothing"
    elif data["total_minor"] < 0:
        key = "spending.refunds_exceed"
    return voice.say(key, total=voice.total(data), month=voice.month(data["month"]))


def balance(voice: Voice, data: Data) -> str:
    by_account = bullets(
        month_so_far(voice, data), (f"{each['account']}: {voice.total(each)}" for each in data.get("accounts", ()))
    )
    return "\n".join([by_account, *(budgets.standing(voice, each) for each in data["budgets"])])


def budget_status(voice: Voice, data: Data) -> str:
    if not data["budgets"]:
        bank = [voice.say("account.in_the_bank", total=voice.total(data["bank"]))] if "bank" in data else []
        return "\n".join([*bank, month_so_far(voice, data["spending"]), voice.say("budget.none")])
    return "\n".join(budgets.standing(voice, each) for each in data["budgets"])


def totals(voice: Voice, data: Data) -> str:
    text = voice.say(
        f"totals.{data['measure']}", total=voice.total(data), scope=_scope(voice, data), when=_when(voice, data)
    )
    groups = (f"{entries.shorten(each['name']) or '—'}: {voice.total(each)}" for each in data.get("groups", ()))
    return bullets(text, groups)


def listing(voice: Voice, data: Data) -> str:
    about = {"scope": _scope(voice, data), "when": "" if data["unit"] == "all" else f" {_when(voice, data)}"}
    lines = [entries.describe(voice, entry) for entry in data["transactions"]]
    if not lines:
        return voice.say("list.none", **about)
    if data["order"] == "largest" and len(lines) == 1:
        return voice.say("list.the_largest", entry=lines[0], **about)
    return bullets(voice.say(f"list.{data['order']}", **about), lines)


def comparison(voice: Voice, data: Data) -> str:
    sides = [data[side] for side in ("current", "previous")]
    lines = [f"{capitalised(_when(voice, side))}: {voice.total(side)}" for side in sides]
    difference = data["difference_minor"]
    verdict = "more" if difference > 0 else "less" if difference else "same"
    text = bullets(voice.say(f"compare.{data['measure']}", scope=_scope(voice, data)), lines)
    text += f"\n{voice.say(f'compare.{verdict}', amount=voice.minor(abs(difference)))}"
    if (to_date := data.get("previous_to_date")) and to_date["total_minor"] != sides[1]["total_minor"]:
        text += f" {voice.say('compare.to_date', total=voice.total(to_date))}"
    return text


def month_summary(voice: Voice, data: Data) -> str:
    sums = {
        side: voice.total({"total_minor": data[f"{side}_total_minor"], "unconverted": data[f"{side}_unconverted"]})
        for side in ("income", "expense")
    }
    lines = [voice.say("summary.income", total=sums["income"]), voice.say("summary.spending", total=sums["expense"])]
    if not (data["income_unconverted"] or data["expense_unconverted"]):
        lines.append(
            voice.say("summary.net", total=voice.minor(data["income_total_minor"] - data["expense_total_minor"]))
        )
    if data["variable_cap_minor"] is not None:
        figures = {name: voice.amount(data, f"variable_{name}_minor") for name in ("spend", "cap", "remaining")}
        lines.append(voice.say("summary.variable", **figures))
    return bullets(voice.say("summary.title", month=voice.month(data["month"])), lines)


def category_summary(voice: Voice, data: Data) -> str:
    month = voice.month(data["month"])
    if not data["categories"]:
        return voice.say("spending.other_month_nothing", month=month)
    lines = (
        f"{each['category']}: {voice.total({**each, 'total_minor': each['expense_total_minor']})}"
        for each in data["categories"]
    )
    return bullets(voice.say("summary.by_category", month=month), lines)


def _scope(voice: Voice, data: Data) -> str:
    """What the filters narrowed it to, with a space in front: " en Transporte con Visa"."""
    filters = dict(data["filters"])
    if kind := filters.pop("account_kind", None):
        filters["account"] = voice.say(f"kind.{kind}")
    return "".join(voice.say(f"filter.{name}", name=entries.shorten(value)) for name, value in filters.items())


def _when(voice: Voice, data: Data) -> str:
    if data["unit"] == "all":
        return voice.say("when.all")
    first, last = date.fromisoformat(data["date_from"]), date.fromisoformat(data["date_to"])
    if first == last:
        return voice.day(data["date_from"])
    if data["unit"] == "month":
        return voice.say("when.in", name=voice.month(f"{first:%Y-%m}"))
    if data["unit"] == "year":
        return voice.say("when.in", name=first.year)
    if data["unit"] == "week" and first <= voice.today <= last + timedelta(weeks=1):
        return voice.say("when.this_week" if voice.today <= last else "when.last_week")
    return voice.say("when.between", first=voice.date(data["date_from"]), last=voice.date(data["date_to"]))
