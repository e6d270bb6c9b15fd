from datetime import UTC, date, datetime, time

import pytest

from finance import books, invariants, ledger
from finance.access import Access, Actor
from finance.models import Book, EntryType
from finance.money import Money
from tests.factories import UserFactory

TODAY = date(2026, 3, 18)


@pytest.fixture(autouse=True)
def _every_book_stays_sound(request):
    """Whatever a test did, the ledger's invariants hold after it."""
    uses_database = "db" in request.fixturenames and not request.node.get_closest_marker("breaks_the_ledger")
    if uses_database:
        request.getfixturevalue("db")
    yield
    if uses_database:
        assert [fault for book in Book.objects.all() for fault in invariants.faults(book)] == []


@pytest.fixture
def user(db):
    return UserFactory()


@pytest.fixture
def book(user):
    return books.book_of(user)


@pytest.fixture
def access(book, user):
    """Gives the user's access on a day, each time as a new batch."""
    return lambda day=TODAY: Access(Actor(user), book, datetime.combine(day, time(15), UTC))


@pytest.fixture
def record(book, user):
    def record(minor, type="EXPENSE", day=TODAY, currency="CLP", **fields):
        return ledger.record(book, Actor(user), ledger.Draft(EntryType(type), Money(minor, currency), day, **fields))

    return record
