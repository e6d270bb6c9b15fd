from datetime import UTC, date, datetime, time

import pytest

from finance import books, ledger
from finance.access import Access, Actor
from finance.models import EntryType
from finance.money import Money
from tests.factories import UserFactory

TODAY = date(2026, 3, 18)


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
