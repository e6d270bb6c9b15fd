"""Wording for the book itself: its currency, preferences, categories, rules and members."""

from bot.replies.voice import Data, Voice, bullets


def removed(voice: Voice, data: Data) -> str:
    text = voice.say("book.removed", name=data["name"])
    return (
        text + voice.say("book.removed_balance", amount=voice.amount(data, "balance_minor"))
        if data.get("balance_minor")
        else text
    )


def rate_was_set(voice: Voice, data: Data) -> str:
    return voice.say("currency.rate_set", rate=_rate(voice, data))


def converted(voice: Voice, data: Data) -> str:
    key = "currency.at_own_rate" if data["is_own_rate"] else "currency.at_daily_rate"
    return voice.say(
        key, source=voice.amount(data["from"]), target=voice.amount(data["to"]), day=voice.date(data["rate_date"])
    )


def currency_was_set(voice: Voice, data: Data) -> str:
    return voice.say("currency.switched", currency=data["currency"], rate=_rate(voice, data))


def categories(voice: Voice, data: Data) -> str:
    def side(income: bool) -> str:
        chosen = [each for each in data["categories"] if (each["type"] == "INCOME") == income]
        return voice.join([_category(each) for each in chosen])

    return voice.say("book.categories", spending=side(False), income=side(True))


def category_was_added(voice: Voice, data: Data) -> str:
    return voice.say("book.category_added", name=_category(data["category"]))


def rules(voice: Voice, data: Data) -> str:
    lines = [f"{rule['merchant']} → {rule['category']}" for rule in data["rules"]]
    return bullets(voice.say("rule.title"), lines) if lines else voice.say("rule.none")


def rule_was_set(voice: Voice, data: Data) -> str:
    text = voice.say("rule.set", **data["rule"])
    return f"{text} {voice.say('rule.refiled', count=data['refiled'])}" if data["refiled"] else text


def book(voice: Voice, data: Data) -> str:
    found = data["book"]
    about = voice.say("book.about", currency=found["currency"], members=_members(voice, found))
    if not data["next_payday"]:
        return f"{about}\n{voice.say('VALIDATION_ERROR.no_payday')}"
    days = data["days_to_payday"]
    payday = voice.say("book.payday_in" if days > 1 else "book.payday", day=voice.day(data["next_payday"]), days=days)
    return f"{payday}\n{about}"


def preferences_were_set(voice: Voice, data: Data) -> str:
    facts = [_preference(voice, name, value) for name, value in data["changed"].items()]
    return voice.say("preference.set", facts=voice.join(facts)) if facts else voice.say("notice.done")


def invitation(voice: Voice, data: Data) -> str:
    return voice.say("book.invitation", code=data["code"])


def joined(voice: Voice, data: Data) -> str:
    return voice.say("book.joined", members=_members(voice, data["book"]))


def left(voice: Voice, data: Data) -> str:
    return voice.say("book.left", count=data["moved"])


def _preference(voice: Voice, name: str, value: int | None) -> str:
    if name == "week_start":
        return voice.say("preference.week_start", value=voice.weekday_name(value or 0))
    return voice.say(f"preference.{name}" if value else f"preference.not_{name}", value=value)


def _members(voice: Voice, book: Data) -> str:
    return voice.join([member["name"] for member in book["members"]])


def _category(category: Data) -> str:
    return f"{category['parent']} › {category['name']}" if category["parent"] else str(category["name"])


def _rate(voice: Voice, data: Data) -> str:
    base, quote = (data[side].replace("CLF", "UF") for side in ("currency", "quote"))
    return f"1 {base} = {voice.number(data['rate'])} {quote}"
