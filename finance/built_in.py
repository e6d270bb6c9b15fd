"""What every book starts with."""

from typing import NamedTuple

from finance.models import AccountKind, CategoryType


class BuiltInCategory(NamedTuple):
    type: CategoryType
    names: dict[str, str]  # by language


def _category(type: CategoryType, spanish: str, english: str) -> BuiltInCategory:
    return BuiltInCategory(type, {"es": spanish, "en": english})


CATEGORIES = {
    "groceries": _category(CategoryType.VARIABLE, "Supermercado", "Groceries"),
    "food": _category(CategoryType.VARIABLE, "Comida", "Food"),
    "transport": _category(CategoryType.VARIABLE, "Transporte", "Transport"),
    "health": _category(CategoryType.VARIABLE, "Salud", "Health"),
    "entertainment": _category(CategoryType.VARIABLE, "Entretenimiento", "Entertainment"),
    "shopping": _category(CategoryType.VARIABLE, "Compras", "Shopping"),
    "personal_care": _category(CategoryType.VARIABLE, "Cuidado Personal", "Personal Care"),
    "pets": _category(CategoryType.VARIABLE, "Mascotas", "Pets"),
    "travel": _category(CategoryType.VARIABLE, "Viajes", "Travel"),
    "gifts": _category(CategoryType.VARIABLE, "Regalos", "Gifts"),
    "housing": _category(CategoryType.FIXED, "Vivienda", "Housing"),
    "utilities": _category(CategoryType.FIXED, "Servicios", "Utilities"),
    "education": _category(CategoryType.FIXED, "Educación", "Education"),
    "subscriptions": _category(CategoryType.FIXED, "Suscripciones", "Subscriptions"),
    "debt": _category(CategoryType.DEBT, "Deudas", "Debt"),
    "donations": _category(CategoryType.DONATION, "Donaciones", "Donations"),
    "savings": _category(CategoryType.SAVINGS, "Ahorro", "Savings"),
    "other": _category(CategoryType.VARIABLE, "Otros", "Other"),
    "salary": _category(CategoryType.INCOME, "Sueldo", "Salary"),
    "other_income": _category(CategoryType.INCOME, "Otros Ingresos", "Other Income"),
}

# A first named bank account becomes the default, unless its name says that nobody spends from it.
SAVINGS_WORDS = frozenset({"ahorro", "ahorros", "inversion", "inversiones", "saving", "savings", "investment"})

# A new account whose name has one of these words is of that kind, unless another is stated.
KIND_WORDS = {
    AccountKind.CARD: frozenset({"tarjeta", "card", "visa", "mastercard", "amex"}),
    AccountKind.CASH: frozenset({"efectivo", "cash"}),
}

# For an account known only by its kind, as in "I paid cash".
ACCOUNT_NAMES = {
    AccountKind.BANK: {"es": "Cuenta Principal", "en": "Main Account"},
    AccountKind.CASH: {"es": "Efectivo", "en": "Cash"},
    AccountKind.CARD: {"es": "Tarjeta", "en": "Card"},
    AccountKind.LOAN: {"es": "Préstamo", "en": "Loan"},
    AccountKind.PERSON: {"es": "Otras Personas", "en": "Other People"},
}
