"""What the soak's people write, and how money looks in their locales."""

import re
from decimal import Decimal

LOCALES = ("es-CL", "es-MX", "en-US")

# By kind of message: what it records, as a type, a category and the days since.
RECORDS = {
    "entry": [("EXPENSE", "transport", 0)],
    "dated entry": [("EXPENSE", "groceries", 1)],
    "several entries": [("EXPENSE", "health", 0), ("EXPENSE", "food", 0), ("EXPENSE", "transport", 0)],
    "income": [("INCOME", "salary", 0)],
    "refund": [("REFUND", "health", 0)],
    "transfer": [("TRANSFER", None, 0)],
    "answer": [("EXPENSE", "utilities", 0)],
    "for the model": [("EXPENSE", "other", 0)],
}

_SPANISH_AND_ENGLISH = {
    "entry": ("uber {}", "uber {}"),
    "dated entry": ("ayer gasté {} en el super", "spent {} on groceries yesterday"),
    "several entries": ("farmacia {}, almuerzo {} y taxi {}", "pharmacy {}, lunch {} and taxi {}"),
    "income": ("me pagaron el sueldo {}", "got my salary {}"),
    "refund": ("me devolvieron {} de la farmacia", "got a refund of {} from the pharmacy"),
    "transfer": ("saqué {} del cajero", "withdrew {} from the ATM"),
    "question": ("pagué la luz", "paid the electric bill"),
    "answer": ("{}", "{}"),
    "correction": ("no, eran {}", "no, it was {}"),
    "edit": ("uber {}", "uber {}"),
    "undo": ("deshacer", "undo"),
    "query": ("cuánto gasté este mes", "how much did I spend this month"),
    "small talk": ("hola", "hello"),
    "for the model": (
        "el ornitorrinco aquel me birló sin asco ni piedad ${}",
        "that aardvark swindled me without shame or pity ${}",
    ),
    "yes": ("sí", "yes"),
}
_MONEY = re.compile(r"\$(\d[\d.,]*\d)")


def text(kind, locale, *amounts_minor):
    spanish, english = _SPANISH_AND_ENGLISH[kind]
    return (english if locale == "en-US" else spanish).format(*(major(each, locale) for each in amounts_minor))


def major(amount_minor, locale):
    return str(amount_minor if locale == "es-CL" else Decimal(amount_minor).scaleb(-2))


def amounts_in(reply, locale):
    """In minor units, and without their signs."""
    figures = _MONEY.findall(reply)
    if locale == "es-CL":
        return {int(figure.replace(".", "")) for figure in figures}
    return {int(Decimal(figure.replace(",", "")) * 100) for figure in figures}
