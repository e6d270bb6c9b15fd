import pytest

from accounts.errors import Conflict, Invalid
from finance import accounts, categories
from finance.models import AccountKind, CategoryType


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("EDUCACION", "education"),
        ("personal_care", "personal_care"),
        ("groceries", "groceries"),
        ("super", "groceries"),
        ("trasnporte", "transport"),
        ("mazcotaz", "pets"),
        ("su", None),
        ("saldos", None),
    ],
)
def test_a_category_is_matched_exactly_then_in_part_then_through_a_typo(book, typed, key):
    assert getattr(categories.find_near(book, typed), "key", None) == key


def test_a_new_category_is_trimmed_title_cased_and_made_once(book):
    made = categories.find_or_create(book, "  clases   de piano ", CategoryType.FIXED)

    assert made.name == "Clases De Piano"
    assert categories.find_or_create(book, "CLASES DE PIANO", CategoryType.VARIABLE) == made
    assert categories.find_or_create(book, "clases de piano", CategoryType.INCOME) != made


def test_categories_have_one_level_of_children(book, access):
    food = categories.find(book, "food")
    coffee = categories.find_or_create(book, "Café", CategoryType.VARIABLE, parent=food)

    assert list(food.children.all()) == [coffee]
    with pytest.raises(Invalid, match="cannot have children"):
        categories.find_or_create(book, "Espresso", CategoryType.VARIABLE, parent=coffee)
    categories.remove(access(), food)
    assert categories.find(book, "cafe").parent is None


def test_what_everything_falls_back_on_cannot_be_removed(book, access):
    with pytest.raises(Conflict):
        categories.remove(access(), categories.fallback(book, income=False))
    with pytest.raises(Conflict):
        accounts.remove(access(), book.default_account)


@pytest.mark.parametrize(
    ("first", "second", "kind", "is_same"),
    [
        ("Santander", "santnader", AccountKind.BANK, True),
        ("Visa 1234", "Visa 1235", AccountKind.CARD, False),
        ("BCI", "BBC", AccountKind.BANK, False),
        ("Mario", "María", AccountKind.PERSON, False),
    ],
)
def test_an_account_is_created_unless_it_is_a_typo(book, first, second, kind, is_same):
    assert (accounts.find_or_create(book, first, kind) == accounts.find_or_create(book, second, kind)) is is_same
