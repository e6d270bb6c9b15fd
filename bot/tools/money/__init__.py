"""Thin declarations over `finance`, one module for each subject."""

from bot.tools.money import (  # noqa: F401
    accounts,
    books,
    budgets,
    cards,
    currencies,
    debts,
    entries,
    files,
    filing,
    forecast,
    goals,
    parsing,
    people,
    questions,
    recurring,
)
