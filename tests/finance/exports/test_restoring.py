import json
from datetime import date
from decimal import Decimal

import pytest

from accounts.errors import Conflict, Invalid
from finance import exports, undo
from finance.exports import entries, matching
from finance.models import DailyRate
from tests import household
from tests.finance.exports.helpers import (
    access_of,
    balances_of,
    book_in_json,
    entries_in_csv,
    exported,
    live_in,
    restore,
    signed,
)

both_formats = pytest.mark.parametrize("format", ["csv", "json"])


def test_a_whole_book_comes_back_from_json_in_another_language_and_currency(ana, maya):
    ana.user.tone, ana.user.allows_training = "strict", False
    ana.user.save()
    live_in(ana)
    content = exported(ana.user, "json")
    untouched = household.contents(maya.book)

    preview = restore(maya.user, content, dry_run=True)
    assert household.contents(maya.book) == untouched
    restored = restore(maya.user, content)

    assert exports.recognises(content)
    assert (restored.imported, restored.duplicates, restored.skipped) == (ana.book.entries.count(), 0, [])
    assert (preview.imported, preview.rows, preview.added) == (restored.imported, restored.rows, restored.added)
    assert (date(2026, 3, 18), Decimal("-20.50"), "EUR", "") in restored.rows
    assert all(book_in_json(ana.user).values())
    assert book_in_json(maya.user) == book_in_json(ana.user)
    assert balances_of(maya.user) == balances_of(ana.user)
    maya.user.refresh_from_db()
    assert (maya.user.unified_balance, maya.user.tone, maya.user.allows_training) == (False, "strict", False)
    for person in (ana, maya):
        before = household.contents(person.book)
        for format in ("json", "csv"):
            again = restore(person.user, exported(ana.user, format))
            assert (again.imported, again.duplicates, again.added) == (0, restored.imported, {})
        assert household.contents(person.book) == before


def test_every_entry_comes_back_from_csv(ana, beto):
    live_in(ana)
    content = exported(ana.user, "csv")

    assert exports.recognises(content)
    assert restore(beto.user, content).skipped == []
    assert entries_in_csv(beto.user) == entries_in_csv(ana.user)


@both_formats
def test_a_restore_is_undone_whole_and_can_be_done_again(ana, beto, format, monkeypatch):
    monkeypatch.setattr(entries, "CHUNK", 3)
    live_in(ana)
    content = exported(ana.user, format)
    restored = restore(beto.user, content)
    first = entries_in_csv(beto.user)

    assert exports.undo_restore(access_of(beto.user), restored.batch) == restored.imported
    assert exports.undo_restore(access_of(beto.user), restored.batch) == 0
    left = book_in_json(beto.user)
    assert [name for name, rows in left.items() if rows] == ["settings", "accounts", "categories"]
    assert (len(left["accounts"]), len(beto.rows("categories"))) == (1, 20)

    assert restore(beto.user, content).imported == restored.imported
    assert entries_in_csv(beto.user) == first
    undo.undo(access_of(beto.user))
    assert beto.entries() == []


def test_undoing_keeps_an_account_that_has_been_used_since(ana, beto):
    ana.spends(5, account="Visa")
    restored = restore(beto.user, exported(ana.user, "json"))
    beto.spends(7, account="Visa")

    exports.undo_restore(access_of(beto.user), restored.batch)

    assert beto.balances() == {"Cuenta Principal": 0, "Visa": -7}


@both_formats
def test_an_old_file_brings_back_what_was_deleted_and_overrules_nothing(ana, format):
    ana.calls("set_account_balance", account="Zorro", account_kind="cash", balance_minor=100)
    for amount in (1, 2, 2):
        ana.spends(amount, "Zumba", account="Zorro")
    content = exported(ana.user, format)
    ana.calls("delete_last_transaction")
    ana.calls("update_last_transaction", patch={"amount": 3})
    ana.client.patch(f"/api/accounts/{ana.rows('accounts')[1]['id']}", {"name": "Lobo"}, "application/json")
    ana.calls("set_account_balance", account="Lobo", balance_minor=50)

    restored = restore(ana.user, content)

    assert (restored.imported, restored.duplicates, restored.added) == (1, 2, {})
    assert ana.ledger() == ["-1 Zumba", "-3 Zumba", "-2 Zumba"]
    assert ana.balances() == {"Cuenta Principal": 0, "Lobo": 50}


def test_a_book_in_use_keeps_its_own_plans_and_later_balance(ana, beto):
    beto.user.currency = "CLP"
    beto.user.save()
    for person, minor in ((ana, 100), (beto, 200)):
        person.spends(5, description="pan")
        person.calls("set_bank_balance", bank_balance_minor=minor)
        person.calls("set_budget", amount_minor=minor)
    ana.spends(5, description="pan", posted_at="2026-03-01")
    ana.calls("set_goal", name="Viaje", target_minor=9)

    restored = restore(beto.user, exported(ana.user, "json"))

    assert (restored.imported, restored.duplicates, restored.added) == (1, 1, {"goals": 1})
    assert (beto.balances(), beto.book.budgets.get().amount_minor) == ({"Cuenta Principal": 200}, 200)


def test_a_book_in_use_in_another_currency_takes_entries_but_no_plans(ana, maya):
    ana.spends(5000)
    maya.spends(5)

    with pytest.raises(Invalid, match="are in CLP, and your book is in USD"):
        restore(maya.user, exported(ana.user, "json"))
    restore(maya.user, exported(ana.user, "csv"))

    assert [(each["currency"], each["value_minor"]) for each in maya.entries()] == [("USD", 500), ("CLP", None)]


@both_formats
def test_a_value_survives_on_a_server_that_lacks_its_rate(ana, beto, format):
    day = date(2026, 3, 18)
    rate = DailyRate.objects.create(base="USD", quote="CLP", date=day, rate="950", source="test", source_date=day)
    ana.spends(10, currency="USD")
    content = exported(ana.user, format)
    ana.book.entries.all().delete()
    rate.delete()

    restore(beto.user, content)

    assert beto.balances() == {"Cuenta Principal": -9500}
    assert not DailyRate.objects.exists()


def test_an_old_file_does_not_record_every_month_since(ana, beto, clock):
    ana.calls("set_recurring", description="Arriendo", amount_minor=9, day_of_month=20, auto_record=True)
    content = exported(ana.user, "json")
    clock.shift(100 * 86400)

    restore(beto.user, content)

    assert beto.book.recurring.get().next_reminder == date(2026, 7, 20)


def test_of_two_restores_at_once_one_gives_way(ana, beto, monkeypatch):
    ana.spends(5)
    content, find_twins = exported(ana.user, "csv"), matching.find_twins

    def overtaken(*arguments):
        monkeypatch.undo()
        twins = find_twins(*arguments)
        restore(beto.user, content)
        return twins

    monkeypatch.setattr(matching, "find_twins", overtaken)
    with pytest.raises(Conflict):
        restore(beto.user, content)

    assert beto.ledger() == ["-5 food"]


def test_a_damaged_edited_or_newer_file_changes_nothing(ana, maya):
    ana.spends(1234)
    content, untouched = exported(ana.user, "json"), household.contents(maya.book)

    def forged(table, **changes):
        document = json.loads(content)
        document["books"][0][table][0] |= changes
        return signed(document)

    for bad, reason, words in [
        (content[:-200], "damaged", "cut short"),
        (content.replace(b":1234,", b":1235,"), "edited", "has been changed"),
        (content.replace(b'"version":1', b'"version":2'), "newer_version", "newer Tally"),
        (b'{"format":"tally-export","x":' + b"[" * 100_000, "damaged", "damaged"),
        (signed(json.loads(content) | {"books": 3}), "damaged", "missing"),
        (signed(json.loads(content) | {"profile": {"tone": "x"}}), "damaged", "tone"),
        (forged("entries", account=9), "damaged", "Row 1 of entries: Its account is not in the file"),
        (forged("entries", amount_minor=0), "damaged", "above 0"),
        (forged("entries", type="INCOME"), "damaged", "wrong side"),
        (forged("entries", description="\0"), "damaged", "NUL"),
        (forged("entries", book=1), "damaged", "book"),
        (forged("accounts", removed_at="2026-01-01T00:00:00Z"), "damaged", "default account"),
    ]:
        assert exports.recognises(bad)
        with pytest.raises(Invalid, match=words) as refused:
            restore(maya.user, bad)
        assert (refused.value.details["cause"], refused.value.details["reason"]) == ("format", reason)
    assert household.contents(maya.book) == untouched

    reindented = json.dumps(json.loads(content), indent=2).replace("\n", "\r\n").encode("utf-16")
    assert restore(maya.user, reindented).imported == 1


@pytest.mark.parametrize("content", [b"", b"Fecha;Monto\n01/02/2026;5", b'{"a": 1}', b"PK\3\4\xff\0", b"\0" * 99])
def test_other_files_are_not_taken_for_exports(content):
    assert not exports.recognises(content)
