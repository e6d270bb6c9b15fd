from datetime import date

import pytest

from finance import books, ledger
from finance.history import Actor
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
def record(book, user):
    def record(minor, type="EXPENSE", day=TODAY, currency="CLP", **fields):
        return ledger.record(book, Actor(user), ledger.Draft(EntryType(type), Money(minor, currency), day, **fields))

    return record
