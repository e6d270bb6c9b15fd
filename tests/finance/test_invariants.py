import pytest

from finance import books, invariants
from finance.models import Entry
from tests.factories import UserFactory

pytestmark = pytest.mark.breaks_the_ledger


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda book: Entry.objects.update(value_minor=1), "not its amount"),
        (lambda book: Entry.objects.update(date="2020-01-01"), "differs from its history"),
        (lambda book: Entry.objects.update(deleted_at="2020-01-01T00:00Z"), "without a record"),
        (lambda book: Entry.objects.update(account=books.book_of(UserFactory()).default_account), "of another book"),
        (lambda book: Entry.objects.update(category=book.categories.get(key="salary")), "wrong side"),
        (lambda book: book.accounts.update(removed_at="2020-01-01T00:00Z"), "default account"),
    ],
)
def test_damage_is_found(book, record, damage, fault):
    record(1000)
    assert invariants.faults(book) == []
    damage(book)
    book.refresh_from_db()

    assert any(fault in each for each in invariants.faults(book))
