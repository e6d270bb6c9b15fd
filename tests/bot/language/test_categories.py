import pytest

from bot.language import KnownCategory, guess_category
from tests.bot.language.helpers import CL, MX, US, entry

CATEGORIES = [
    KnownCategory("Comida", "food"),
    KnownCategory("Comida Oficina", None),
    KnownCategory("Plantas", None),
    KnownCategory("Clases De Piano", None, is_income=True),
]


@pytest.mark.parametrize(
    ("locale", "text", "category"),
    [
        (CL, "FARMACIAS", "health"),
        (CL, "gas", "utilities"),
        (US, "gas", "transport"),
        (CL, "fonda", "entertainment"),
        (MX, "fonda", "food"),
        ("es-AR", "nafta", "transport"),
        (US, "uber eats", "food"),
        (US, "walmart shoes", "shopping"),
        (US, "shampoo for the dog", "pets"),
        (CL, "heladito", "food"),
        (CL, "veterin", "pets"),
        (CL, "vencina", "transport"),
        (MX, "farmasia", "health"),
        (US, "restraunts", None),
        (US, "resturaunt", "food"),
        (CL, "pin", None),
        (US, "", None),
    ],
)
def test_a_built_in_category(locale, text, category):
    assert guess_category(text, locale=locale) == category


@pytest.mark.parametrize(
    ("text", "income", "category"),
    [
        ("comida", False, "food"),
        ("comida oficina del lunes", False, "Comida Oficina"),
        ("una planta", False, "Plantas"),
        ("plantsa", False, "Plantas"),
        ("clases de piano", True, "Clases De Piano"),
        ("clases de piano", False, "education"),
        ("sueldo", False, None),
    ],
)
def test_the_users_own_categories_come_first(text, income, category):
    assert guess_category(text, locale=CL, categories=CATEGORIES, income=income) == category


def test_an_income_category_makes_an_income():
    arguments = entry(CL, "clases de piano 20 lucas", categories=CATEGORIES)
    assert (arguments["type"], arguments["category"]) == ("INCOME", "Clases De Piano")
