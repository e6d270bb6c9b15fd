from datetime import date, timedelta

import pytest
from django.db import IntegrityError

from accounts.errors import Conflict, Invalid, NotFound
from finance import accounts, balances, books, categories, ledger, totals, undo
from finance.access import Access, Actor
from finance.models import AccountKind, Entry, EntryType
from finance.money import Money
from finance.periods import month_of
from tests.factories import UserFactory
from tests.finance.conftest import TODAY


def spent(book, day=TODAY):
    return totals.spending(book, totals.in_period(book, month_of(day)))


def test_an_entry_takes_the_default_account_and_other(book, record):
    entry = record(5000)

    assert (entry.account.name, entry.account.kind) == ("Cuenta Principal", "bank")
    assert (entry.category.key, entry.category_type, entry.value_minor) == ("other", "VARIABLE", 5000)
    assert record(5000, "INCOME").category.key == "other_income"


def test_spending_is_expenses_less_refunds_from_the_first_day_to_the_last(book, record):
    record(1000, day=date(2026, 3, 1))
    record(2000, day=date(2026, 3, 31))
    record(300, "REFUND")
    record(9000, day=date(2026, 4, 1))
    record(9000, "INCOME")
    record(9000, "TRANSFER", to_account=accounts.find_or_create(book, kind=AccountKind.CASH))

    assert spent(book).amount == Money(2700, "CLP")


def test_a_foreign_amount_with_no_rate_is_listed_apart(book, record):
    record(1000)
    record(2050, currency="USD")

    assert spent(book) == totals.Total(Money(1000, "CLP"), (Money(2050, "USD"),))


def test_a_balance_is_the_last_stated_one_plus_later_entries(book, record, access):
    bank, cash = book.default_account, accounts.find_or_create(book, kind=AccountKind.CASH)
    record(700)
    assert balances.balance(book, bank).amount.minor == -700

    balances.state(access(), bank, 100_000, TODAY)
    record(5000, day=TODAY - timedelta(days=1))  # remembered late: the stated balance already had it
    record(1000)
    record(200, "REFUND")
    record(30_000, "INCOME")
    record(20_000, "TRANSFER", to_account=cash)

    assert balances.balance(book, bank).amount.minor == 109_200
    assert balances.balance(book, cash).amount.minor == 20_000


def test_every_change_is_recorded_and_each_undo_goes_one_further_back(book, user, record, access):
    entry = record(1000)
    ledger.update(book, Actor(user), entry.pk, amount=Money(2000, "CLP"), date=TODAY - timedelta(days=1))
    ledger.delete(book, Actor(user), entry.pk)
    assert [change.kind for change in entry.changes.order_by("pk")] == ["created", "updated", "deleted"]

    for expected in (2000, 1000, 0):
        undo.undo(access())
        assert spent(book).amount.minor == expected
    with pytest.raises(NotFound):
        undo.undo(access())
    assert Entry.objects.get().date == TODAY


def test_an_old_change_is_not_undone_over_a_newer_one(book, user, record, access):
    entry, first = record(1000), Actor(user)
    ledger.update(book, first, entry.pk, amount=Money(2000, "CLP"))
    ledger.update(book, Actor(user), entry.pk, amount=Money(3000, "CLP"))

    with pytest.raises(Conflict):
        undo.undo(access(), first.batch)
    assert spent(book).amount.minor == 3000


def test_changing_sides_refiles_an_entry(book, user, record):
    entry = record(1000, category=categories.find(book, "food"))

    assert ledger.update(book, Actor(user), entry.pk, type=EntryType.REFUND).category.key == "food"
    assert ledger.update(book, Actor(user), entry.pk, type=EntryType.INCOME).category.key == "other_income"


def test_nothing_of_another_book_can_be_used(book, user, record, access):
    other = UserFactory()
    other_book, entry = books.book_of(other), record(1000)

    with pytest.raises(NotFound):
        ledger.delete(other_book, Actor(other), entry.pk)
    with pytest.raises(NotFound):
        undo.undo(Access(Actor(other), other_book, access().now), entry.changes.get().batch)
    with pytest.raises(Invalid, match="no such account"):
        record(1000, account=other_book.default_account)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"type": "TRANSFER"}, "to_account"),
        ({"description": "x" * 500}, "description"),
        ({"day": date(1, 1, 1)}, "date"),
        ({"category_type": "INCOME"}, "category_type"),
    ],
)
def test_a_bad_entry_names_its_field(record, fields, field):
    with pytest.raises(Invalid) as refusal:
        record(1000, **fields)

    assert refusal.value.details["field"] == field
    assert not Entry.objects.exists()


@pytest.mark.parametrize("columns", [{"amount_minor": 0}, {"type": "INCOME"}, {"type": "TRANSFER"}, {"type": "GIFT"}])
@pytest.mark.breaks_the_ledger
def test_the_database_refuses_what_the_ledger_would(record, columns):
    record(1000)

    with pytest.raises(IntegrityError):
        Entry.objects.update(**columns)


def test_removing_a_category_or_an_account_keeps_its_entries(book, record, access):
    card = accounts.find_or_create(book, "Visa", AccountKind.CARD)
    record(1000, category=categories.find(book, "food"), account=card)
    record(400, "TRANSFER", to_account=card)

    categories.remove(access(), categories.find(book, "food"))
    accounts.remove(access(), card)

    assert spent(book).amount.minor == 1000
    assert balances.balance(book, book.default_account).amount.minor == -400
    assert categories.find(book, "food") is None
    assert accounts.find(book, "Visa") is None
