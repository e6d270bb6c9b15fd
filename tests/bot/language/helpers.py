from datetime import date
from decimal import Decimal

from bot.language import Context, RecentEntry, parse

CL, MX, US = "es-CL", "es-MX", "en-US"
CURRENCIES = {CL: "CLP", MX: "MXN", US: "USD"}
TODAY = date(2026, 3, 18)  # a Wednesday
WRITING_TOOLS = {"register_transaction", "update_last_transaction", "delete_last_transaction", "undo_last_change"}


def context(locale, **known):
    return Context(locale, CURRENCIES[locale], TODAY, **known)


def read(locale, text, **known):
    return parse(text, context(locale, **known))


def entries(locale, text, **known):
    """The arguments of each entry that a message records at once."""
    reading = read(locale, text, **known)
    assert {call.name for call in reading.calls} == {"register_transaction"}
    assert not reading.needs_yes
    return [call.arguments for call in reading.calls]


def entry(locale, text, **known):
    [arguments] = entries(locale, text, **known)
    return arguments


def earlier(id, description, amount, *, currency="CLP", category="Other", day=TODAY):
    return RecentEntry(id, "EXPENSE", Decimal(amount), currency, description, category, day)


def writes(reading):
    """Whether a reading changes the ledger with no further question."""
    complete = (call for call in reading.calls if call.name != "register_transaction" or "amount" in call.arguments)
    return not reading.needs_yes and any(call.name in WRITING_TOOLS for call in complete)
