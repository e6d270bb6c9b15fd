"""What an import does to a book, through /api/imports."""

from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.utils import timezone

from finance.access import Access, Actor
from finance.models import StatementImport
from finance.statements import imports, staging, writing
from finance.statements.reading.types import MAX_BYTES

MARCH = """Date,Description,Amount
2026-03-02,POS PURCHASE 03/01 STARBUCKS #0412,-4.50
2026-03-06,ORIGAMI WORKS PAYROLL PPD ID: 0000000002,1820.00
2026-03-13,HERON LINE,-2.75
"""
OPEN_DATES = "Date,Description,Amount,Currency\n01/02/2026,CAFE,-62.00,MXN\n02/03/2026,CINE,-23.00,MXN\n"
CARD = """Date,Description,Amount
2026-03-03,TINROOF HARDWARE,82.64
2026-03-14,PAYMENT - THANK YOU,-450.00
2026-03-15,QUILL BOOKS,9.00
"""


def table(*rows):
    return "\n".join(["Date,Description,Amount", *rows])


def send(person, text, query="", headers=None, **fields):
    file = SimpleUploadedFile("statement.csv", text.encode() if isinstance(text, str) else text)
    return person.client.post(f"/api/imports{query}", {"file": file, **fields}, headers=headers).json()


def counts(answer):
    return answer["imported"], answer["duplicates"], answer["matched"]


def seen(person, *fields):
    return [tuple(entry[name] for name in fields) for entry in person.entries()]


def undo(person, answer):
    return person.client.delete(f"/api/imports/{answer['id']}")


def access_of(person):
    return Access(Actor(person.user), person.book, timezone.now())


def test_rows_become_filed_entries_without_the_banks_noise(maya):
    answer = send(maya, MARCH)

    assert [row["amount"] for row in answer["rows"]] == ["-4.50", "1820.00", "-2.75"]
    assert seen(maya, "type", "description", "category_key", "source") == [
        ("EXPENSE", "STARBUCKS", "food", "import"),
        ("INCOME", "ORIGAMI WORKS PAYROLL", "salary", "import"),
        ("EXPENSE", "HERON LINE", "other", "import"),
    ]


def test_the_books_rules_come_before_the_vocabulary(maya):
    maya.post("/api/rules", {"merchant": "starbucks", "category": "gifts"})
    send(maya, MARCH)

    assert maya.entries()[0]["category_key"] == "gifts"


def test_a_preview_writes_nothing_until_it_is_confirmed(maya):
    preview = send(maya, CARD, "?dry_run=1")

    assert (counts(preview), maya.entries(), list(maya.balances())) == ((3, 0, 0), [], ["Main Account"])
    assert preview["totals"] == [
        {"currency": "USD", "in_minor": 45000, "out_minor": 9164, "in": "450.00", "out": "91.64"}
    ]
    for _ in range(2):
        assert counts(maya.post(f"/api/imports/{preview['id']}/confirm").json()) == (3, 0, 0)
    assert len(maya.entries()) == 3


def test_a_mistyped_dry_run_imports_nothing(maya):
    assert send(maya, MARCH, "?dry_run=si")["error"]["details"]["field"] == "dry_run"


def test_an_overlap_adds_only_what_is_new_and_keeps_equal_purchases(maya):
    send(maya, MARCH)
    later = table("2026-03-13,HERON LINE,-2.75", "2026-03-13,Heron  Line,-2.75", "2026-03-14,HERON LINE,-2.75")

    assert [counts(send(maya, each)) for each in (MARCH, later, later)] == [(0, 3, 0), (2, 1, 0), (0, 3, 0)]


def test_a_row_that_a_later_file_words_more_fully_is_not_added_again(maya):
    send(maya, MARCH)
    later = table("2026-03-13,HERON LINE PIER 4,-2.75", "2026-03-13,QUILL BOOKS,-2.75")
    with_both = table("2026-03-02,POS PURCHASE 03/01 STARBUCKS #0412,-4.50", "2026-03-02,STARBUCKS,-4.50")

    assert [counts(send(maya, each)) for each in (later, later, with_both)] == [(1, 0, 1), (0, 2, 0), (1, 1, 0)]


def test_the_same_movements_in_another_format_are_matched(maya):
    send(maya, MARCH)

    assert counts(send(maya, "!Type:Bank\nD3/14/2026\nT-2.75\nPHeron Line Transit\n^\n")) == (0, 0, 1)


def test_the_same_rows_on_another_account_are_added_with_a_warning(maya):
    send(maya, MARCH)
    answer = send(maya, MARCH, account="Savings")

    assert counts(answer) == (3, 0, 0)
    assert answer["warnings"] == [{"code": "imported_elsewhere", "account": "Main Account"}]


def test_an_entry_that_was_deleted_does_not_come_back(maya):
    send(maya, MARCH)
    maya.client.delete(f"/api/transactions/{maya.entries()[0]['id']}")

    assert counts(send(maya, MARCH)) == (0, 3, 0)


def test_a_typed_entry_serves_the_nearest_row_and_only_one(maya):
    maya.spends(12, posted_at="2026-03-10")
    maya.spends(30, posted_at="2026-03-01")
    maya.spends(7, posted_at="2026-03-10", account_kind="cash")
    rows = table("2026-03-07,DINER,-12.00", "2026-03-11,DINER,-12.00", "2026-03-10,FUEL,-30.00", "2026-03-10,BAR,-7.00")

    assert [row["outcome"] for row in send(maya, rows)["sample"]] == ["new", "matched", "new", "new"]
    assert counts(send(maya, rows)) == (0, 4, 0)


def test_a_typed_entry_moves_to_the_card_that_lists_it_and_back_on_undo(maya):
    maya.spends("82.64", posted_at="2026-03-02")
    answer = send(maya, CARD)

    assert (counts(answer), maya.entries()[0]["account"]) == ((2, 0, 1), "Card")
    undo(maya, answer)
    assert (seen(maya, "amount", "account"), list(maya.balances())) == ([("82.64", "Main Account")], ["Main Account"])


def test_a_split_bill_is_matched_by_its_whole(maya):
    maya.says("I paid 90 for dinner, split between 3, they owe me")

    assert len(maya.entries()) == 2
    assert counts(send(maya, table("2026-03-18,CROOKED LANTERN,-90.00"))) == (0, 0, 1)


def test_a_foreign_entry_takes_the_cost_that_the_bank_charged(ana):
    ana.spends(20, description="Steam", currency="USD", rate=950, posted_at="2026-03-10")

    assert counts(send(ana, "Fecha;Detalle;Monto\n2026-03-11;STEAM GAMES;-19.480")) == (0, 0, 1)
    assert ana.book.entries.get().value_minor == 19480


@pytest.mark.parametrize("wording", ["CREDIT CARD PAYMENT", "WEB TRANSFER 88"])
@pytest.mark.parametrize("card_first", [True, False])
def test_a_card_payment_is_one_transfer_across_both_statements(maya, wording, card_first):
    bank = f"Date,Payee,Amount\n2026-03-12,{wording},-450.00"
    answers = [send(maya, each) for each in ((CARD, bank) if card_first else (bank, CARD))]

    payments = [each for each in maya.entries() if each["amount"] == "450.00"]
    assert [(each["type"], each["account"], each["to_account"]) for each in payments] == [
        ("TRANSFER", "Main Account", "Card")
    ]
    undo(maya, answers[0])
    assert "450.00" in [each["amount"] for each in maya.entries()]
    undo(maya, answers[1])
    assert maya.entries() == []


def test_withdrawals_and_refunds_are_neither_spending_nor_income(maya):
    send(
        maya,
        table(
            "2026-03-02,ATM WITHDRAWAL,-60",
            "2026-03-03,ATM WITHDRAWAL FEE,-3",
            "2026-03-04,TARGET REFUND,9",
            "2026-03-05,IRS TAX REFUND,300",
        ),
    )

    assert seen(maya, "type") == [("TRANSFER",), ("EXPENSE",), ("REFUND",), ("INCOME",)]


def test_each_instalment_of_a_typed_purchase_is_matched_once(ana):
    ana.spends(300000, description="tele", instalments=3, posted_at="2026-01-10")
    card = "Fecha;Descripción;Cuotas;Monto\n2026-01-10;TIENDA EL FARO;{}/03;100.000\n2026-01-10;OTRA;{}/06;100.000"

    assert [counts(send(ana, card.format(n, n))) for n in ("01", "02", "02")] == [(1, 0, 1), (1, 0, 1), (0, 2, 0)]


def test_a_row_settles_its_recurring_entry(maya):
    rent = {
        "description": "Rent",
        "amount_minor": 90000,
        "category": "housing",
        "day_of_month": 5,
        "starts_on": "2026-02-01",
    }
    maya.post("/api/recurring", rent)
    send(
        maya, table("2026-02-04,LARKSPUR FLATS 77,-900.00", "2026-03-09,MARCH RENT,-925.00", "2026-03-18,BIKES,-900.00")
    )

    settled = maya.book.entries.order_by("pk").values_list("due_on", "category__key")
    assert [(str(day), key) for day, key in settled][:2] == [("2026-02-05", "housing"), ("2026-03-05", "housing")]
    assert settled[2][0] is None


def test_a_charge_that_repeats_across_files_is_offered_as_a_subscription(maya):
    send(maya, table("2026-02-09,NETFLIX.COM 8665797172,-15.49", "2026-02-10,DINER,-20"))
    answer = send(maya, table("2026-03-09,NETFLIX.COM 8665797199,-15.49", "2026-03-10,DINER,-20"))

    assert [offer["name"] for offer in answer["subscriptions"]] == ["NETFLIX.COM"]
    maya.post(f"/api/imports/{answer['id']}/subscriptions/0")
    assert [(each["description"], each["amount_minor"]) for each in maya.rows("recurring")] == [("NETFLIX.COM", 1549)]


def test_an_answer_is_remembered_for_its_layout_until_its_import_is_undone(maya, stranger):
    assert send(maya, OPEN_DATES)["error"]["details"]["cause"] == "date_order"
    answer = send(maya, OPEN_DATES, date_order="dmy")

    assert send(maya, OPEN_DATES.replace("01/02", "04/02"), "?dry_run=1")["rows"][0]["date"] == "2026-02-04"
    assert "error" in send(stranger, OPEN_DATES)
    undo(maya, answer)
    assert "error" in send(maya, OPEN_DATES)


def test_each_numbered_account_keeps_its_own_rows(maya):
    for number in ("1111", "2222", "1111"):
        send(maya, f"Account,****{number}\n{MARCH}")

    assert maya.balances() == {"Main Account": 181275, "Account 2222": 181275}


def test_amounts_that_no_entry_can_hold_are_listed(ana):
    answer = send(ana, "Fecha;Detalle;Monto\n2026-03-02;A;-1500\n2026-03-02;B;-900000000\n2026-03-03;C;-2000")

    assert [(each["line"], each["reason"]) for each in answer["skipped"]] == [(3, "too_large")]
    assert send(ana, MARCH)["error"]["details"]["reason"] == "wrong_currency"
    assert counts(send(ana, MARCH, currency="usd")) == (3, 0, 0)


def test_only_its_author_reaches_an_import(maya, stranger):
    path = f"/api/imports/{send(maya, MARCH)['id']}"
    tries = (
        stranger.client.get(path),
        stranger.client.delete(path),
        stranger.post(f"{path}/confirm"),
        stranger.post(f"{path}/subscriptions/0"),
    )

    assert [each.status_code for each in tries] == [404] * 4
    assert (stranger.rows("imports"), len(maya.rows("imports"))) == ([], 1)


def test_undo_takes_back_everything_and_the_file_can_come_again(maya):
    answer = send(maya, MARCH)

    assert maya.is_refused("undo_last_change")["details"]["import_id"] == answer["id"]
    assert [undo(maya, answer).json()["status"] for _ in range(2)] == ["undone", "undone"]
    assert maya.entries() == []
    assert counts(send(maya, MARCH)) == (3, 0, 0)


def test_a_repeated_key_gets_the_first_answer_and_another_file_a_conflict(maya):
    first, again, other = (send(maya, each, headers={"Idempotency-Key": "k"}) for each in (MARCH, MARCH, CARD))

    assert (again, other["error"]["code"]) == (first, "CONFLICT")


def test_an_interrupted_import_is_resumed_by_the_sweep(maya, clock, monkeypatch):
    monkeypatch.setattr(staging, "CHUNK", 2)
    started = imports.confirm(access_of(maya), send(maya, MARCH, "?dry_run=1")["id"])

    assert imports.run(started.pk, should_stop=lambda: True).processed == 2
    clock.shift(20)
    imports.resume_stalled()
    assert (maya.rows("imports")[0]["status"], len(maya.entries())) == ("done", 3)


def test_a_step_that_keeps_failing_loses_nothing_and_can_be_tried_again(maya, clock, monkeypatch):
    started = imports.confirm(access_of(maya), send(maya, MARCH, "?dry_run=1")["id"])
    with monkeypatch.context() as broken:
        broken.setattr(writing, "ImportedRow", None)
        for _ in range(3):
            clock.shift(20)
            imports.resume_stalled()

    assert (maya.rows("imports")[0]["status"], maya.entries()) == ("failed", [])
    assert counts(maya.post(f"/api/imports/{started.pk}/confirm").json()) == (3, 0, 0)


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_tallys_own_export_takes_the_same_steps(maya, stranger, kind):
    send(maya, CARD)
    export = maya.client.get(f"/api/exports/{kind}").getvalue()
    preview = send(stranger, export, "?dry_run=1")

    assert (counts(preview), stranger.entries()) == ((3, 0, 0), [])
    assert counts(stranger.post(f"/api/imports/{preview['id']}/confirm").json()) == (3, 0, 0)
    assert seen(stranger, "type", "amount", "account") == seen(maya, "type", "amount", "account")
    assert counts(send(stranger, export)) == (0, 3, 0)
    undo(stranger, preview)
    assert stranger.entries() == []


def test_previews_do_not_pile_up(maya, clock):
    for _ in range(7):
        send(maya, MARCH, "?dry_run=1")

    assert StatementImport.objects.count() == 5
    clock.shift(25 * 3600)
    imports.purge_expired()
    assert StatementImport.objects.count() == 0


def test_the_command_previews_imports_and_names_the_flag_that_it_needs(maya, tmp_path):
    (file := tmp_path / "statement.csv").write_text(OPEN_DATES)

    def run(*flags):
        call_command("import_statement", file, "--user", "Maya@example.com", *flags, stdout=(out := StringIO()))
        return out.getvalue()

    with pytest.raises(CommandError, match="--date-order"):
        run()
    assert "Would import 2" in run("--date-order", "dmy", "--dry-run")
    assert maya.entries() == []
    assert "Imported 2" in run("--date-order", "dmy")


def test_the_command_takes_an_export_that_is_past_the_upload_limit_and_no_such_statement(maya, stranger, tmp_path):
    send(maya, MARCH)
    padding, file = b" " * MAX_BYTES, tmp_path / "large"

    file.write_bytes(maya.client.get("/api/exports/json").getvalue() + padding)
    call_command("import_statement", file, "--user", stranger.user.email, stdout=StringIO())
    assert seen(stranger, "amount", "description") == seen(maya, "amount", "description")

    file.write_bytes(MARCH.encode() + padding)
    with pytest.raises(CommandError, match="20 MB"):
        call_command("import_statement", file, "--user", stranger.user.email)
