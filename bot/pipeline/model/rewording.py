"""However a model words a write, the user learns its amount and what is left to spend."""

from collections.abc import Sequence
from decimal import Decimal

from bot.language import find_figures
from bot.pipeline.model.steps import Done
from bot.replies import Voice, budgets
from finance.money import Money


def omission(voice: Voice, text: str, written: Sequence[Done]) -> str:
    """A text that gives figures must give each entry's own, or a true total could pass for it. Empty when it does."""
    said = _figures(voice, text)
    entries = [done.data.get("current", done.data) for done in written]
    priced = [entry for entry in entries if {"amount_minor", "currency"} <= entry.keys()]
    amounts = [Money(entry["amount_minor"], entry["currency"]).major for entry in priced]
    return next((f"it leaves out the amount {amount:f}" for amount in amounts if said and amount not in said), "")


def completed(voice: Voice, text: str, plain: str, written: Sequence[Done]) -> str:
    """The text, and after it the lines of the plain reply that it cannot do without."""
    if not (said := _figures(voice, text)):
        return f"{text}\n{plain}" if _figures(voice, plain) else text
    standings = {budgets.standing(voice, budget) for done in written for budget in done.data.get("budgets", ())}
    # The first figure of such a line is what is left.
    unsaid = [line for line in plain.splitlines() if line in standings and _figures(voice, line)[0] not in said]
    return "\n".join([text, *unsaid])


def _figures(voice: Voice, text: str) -> list[Decimal]:
    return [figure.value for figure in find_figures(text, voice.locale) if not figure.is_spelled]
