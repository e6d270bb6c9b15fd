"""Wording for balances, cards, instalments, debts and people."""

from bot.replies import entries
from bot.replies.voice import Data, Voice, bullets, capitalised


def balance_was_set(voice: Voice, data: Data) -> str:
    text = voice.say("account.stated", name=data["account"]["name"], amount=_balance(voice, data["account"]))
    if difference := data["difference_minor"]:
        text += voice.say("account.higher" if difference > 0 else "account.lower", amount=voice.minor(abs(difference)))
    return text


def bank_balance_was_set(voice: Voice, data: Data) -> str:
    stored = data["stored"]
    return voice.say(
        "account.bank_stated", amount=voice.amount(stored, "bank_balance_minor"), day=voice.day(stored["as_of_iso"])
    )


def bank_balance(voice: Voice, data: Data) -> str:
    total = voice.total({**data, "total_minor": data["current_minor"]})
    return voice.say(
        "account.bank", total=total, amount=voice.amount(data, "bank_balance_minor"), day=voice.day(data["as_of_iso"])
    )


def balances(voice: Voice, data: Data) -> str:
    accounts = data["accounts"]
    if len(accounts) == 1:
        owes = accounts[0]["balance_minor"] < 0 and accounts[0]["kind"] not in ("bank", "cash")
        amount = voice.minor(-accounts[0]["balance_minor"]) if owes else voice.total(data)
        text = voice.say("account.owes" if owes else "account.holds", name=accounts[0]["name"], amount=amount)
    else:
        text = bullets(
            voice.say("account.in_all", total=voice.total(data)),
            (f"{each['name']}: {_balance(voice, each)}" for each in accounts),
        )
    is_a_guess = all(each["kind"] in ("bank", "cash") and not each["stated_on"] for each in accounts)
    return f"{text}\n{voice.say('account.never_stated')}" if is_a_guess else text


def net_worth(voice: Voice, data: Data) -> str:
    figures = {each: voice.amount(data, f"{each}_minor") for each in ("assets", "liabilities")}
    return voice.say("account.net_worth", total=voice.total(data), **figures)


def updated(voice: Voice, data: Data) -> str:
    account = data["account"]
    facts = [
        voice.say(f"account.{each}", value=account[each])
        for each in ("closing_day", "due_day", "is_default")
        if account[each]
    ]
    facts += [voice.say("account.nicknames", value=voice.join(account["nicknames"]))] if account["nicknames"] else []
    return voice.say("account.updated", name=account["name"], facts=f": {voice.join(facts)}" if facts else "")


def merged(voice: Voice, data: Data) -> str:
    return voice.say(
        "account.merged", merged=data["merged"], name=data["account"]["name"], amount=_balance(voice, data["account"])
    )


def card_bills(voice: Voice, data: Data) -> str:
    return "\n".join(_card_bill(voice, each["card"], each["bill"]) for each in data["cards"])


def instalments(voice: Voice, data: Data) -> str:
    if not (data["plans"] or data["month_total_minor"]):
        return voice.say("instalments.none")
    figures = {"amount": voice.amount(data, "month_total_minor"), "remaining": voice.amount(data, "remaining_minor")}
    lines = (
        voice.say(
            "instalments.plan",
            name=entries.shorten(plan["description"]),
            count=plan["remaining"],
            amount=voice.amount(plan),
            day=voice.day(plan["next_due"]),
        )
        for plan in data["plans"]
    )
    return bullets(voice.say("instalments.due", month=voice.month(data["month"]), **figures), lines)


def plan_was_added(voice: Voice, data: Data) -> str:
    plan = data["plan"]
    figures = {
        "amount": voice.amount(plan),
        "total": voice.amount(plan, "total_minor"),
        "day": voice.day(plan["first_due"]),
    }
    return voice.say("instalments.added", name=plan["description"], count=plan["remaining"], **figures)


def debt_was_set(voice: Voice, data: Data) -> str:
    return voice.say("debt.set", debt=_debt(voice, data["stored"]))


def debts(voice: Voice, data: Data) -> str:
    if not data["debts"]:
        return voice.say("debt.none")
    lines = [_debt(voice, debt) for debt in data["debts"]]
    return (
        voice.say("debt.one", debt=lines[0])
        if len(lines) == 1
        else bullets(voice.say("debt.in_all", total=voice.total(data)), lines)
    )


def debt_was_paid(voice: Voice, data: Data) -> str:
    if not (debt := data["debt"]):
        return entries.recorded(voice, data)
    text = voice.say(
        "debt.paid", amount=voice.amount(data), name=debt["name"], details=entries.circumstances(voice, data)
    )
    if debt["balance_minor"] < 0:  # its purchases were never recorded, so what it is owed is unknown
        return text
    return f"{text} {voice.say('debt.left' if debt['balance_minor'] else 'debt.cleared', amount=_balance(voice, debt))}"


def payoff(voice: Voice, data: Data) -> str:
    parts = [_payoff_plan(voice, data)] if data["debts"] else []
    if data["without_terms"]:
        parts.append(voice.say("payoff.without_terms", names=voice.join(data["without_terms"])))
    return "\n".join(parts) or voice.say("debt.none")


def _payoff_plan(voice: Voice, data: Data) -> str:
    lines = [
        voice.say(
            "payoff.ends",
            name=each["name"],
            month=voice.month(each["end_date"][:7]),
            interest=voice.amount(each, "interest_minor"),
        )
        if each["months"]
        else voice.say("payoff.never", name=each["name"])
        for each in data["debts"]
    ]
    monthly = voice.amount(data, "monthly_minor")
    text = bullets(voice.say(f"payoff.{data['strategy']}", amount=monthly), lines)
    if not data["months"]:
        return f"{text}\n{voice.say('payoff.needs_more')}"
    month, interest = voice.month(data["end_date"][:7]), voice.amount(data, "total_interest_minor")
    return f"{text}\n{voice.say('payoff.free', month=month, interest=interest)}"


def loan(voice: Voice, data: Data) -> str:
    person = data["person"]
    text = voice.say(
        f"people.{data['direction']}",
        amount=voice.amount(data),
        name=person["name"],
        details=entries.circumstances(voice, data),
    )
    return f"{text}\n{_standing(voice, person)}."


def bill_was_split(voice: Voice, data: Data) -> str:
    return voice.say(
        "people.split",
        entry=entries.describe(voice, data),
        amount=voice.amount(data["owed"]),
        name=data["owed"]["to_account"],
    )


def people(voice: Voice, data: Data) -> str:
    found = data["people"]
    if len(found) <= 1:
        return f"{_standing(voice, found[0])}." if found else voice.say("people.none")
    lines = (
        _standing(voice, each) if each["total_minor"] < 0 else f"{each['name']}: {voice.total(each)}" for each in found
    )
    return bullets(voice.say("people.in_all", total=voice.total(data)), lines)


def _standing(voice: Voice, person: Data) -> str:
    if person["total_minor"] < 0:
        return voice.say("people.is_owed", name=person["name"], amount=voice.minor(-person["total_minor"]))
    is_even = not (person["total_minor"] or person["unconverted"])
    return voice.say("people.even" if is_even else "people.owes", name=person["name"], amount=voice.total(person))


def _card_bill(voice: Voice, card: Data, bill: Data | None) -> str:
    if not bill:
        return voice.say("card.no_dates", name=card["name"], owed=_balance(voice, card))
    return voice.say(
        "card.bill",
        name=card["name"],
        owed=_balance(voice, card),
        amount=voice.amount(bill),
        day=voice.day(bill["due_on"]),
    )


def _debt(voice: Voice, debt: Data) -> str:
    terms = {
        "minimum": debt["minimum_payment_minor"] and voice.amount(debt, "minimum_payment_minor"),
        "due": debt["due_day_of_month"],
        "rate": debt["interest_rate"] != "0" and voice.number(debt["interest_rate"]),
    }
    known = ", ".join(voice.say(f"debt.{term}", value=value) for term, value in terms.items() if value)
    return f"{capitalised(debt['name'])}: {_balance(voice, debt)}{f' ({known})' if known else ''}"


def _balance(voice: Voice, account: Data) -> str:
    return voice.total({**account, "total_minor": account["balance_minor"]})
