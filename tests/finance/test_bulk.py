from datetime import date

import pytest

from finance import bulk, ledger
from finance.access import Actor
from finance.models import Entry, EntryType
from finance.money import Money


@pytest.mark.parametrize("count", [0, 1, 25, 51])
def test_many_entries_get_their_own_ids_and_histories(book, user, count):
    drafts = [
        ledger.Draft(EntryType.EXPENSE, Money(1 + at, book.currency), date(2026, 3, 1), f"{at}% é")
        for at in range(count)
    ]

    ids = ledger.record_many(book, Actor(user), [(draft, None) for draft in drafts])

    entries = Entry.objects.in_bulk(ids)
    assert [entries[pk].description for pk in ids] == [draft.description for draft in drafts]
    assert Entry.objects.filter(pk__in=bulk.among(ids)).count() == count


def test_one_of_many_is_stored_as_one_alone_is(book, user):
    draft = ledger.Draft(
        EntryType.EXPENSE, Money(900, "EUR"), date(2026, 3, 1), " Café ", cost=Money(1000, book.currency)
    )

    [of_many] = ledger.record_many(book, Actor(user), [(draft, None)])
    alone = ledger.record(book, Actor(user), draft)

    columns = [field.attname for field in Entry._meta.fields if field.name not in ("id", "created_at")]
    first, second = Entry.objects.filter(pk__in=[of_many, alone.pk]).values(*columns, "changes__after")
    assert first == second
    assert first["value_minor"] == 1000


def test_a_misspelt_column_is_refused(db):
    with pytest.raises(TypeError, match="Entry has no column account"):
        bulk.insert(Entry, [{"account": 1}])
